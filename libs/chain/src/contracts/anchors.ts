import { AbiCoder, getCreateAddress, id, keccak256, toBeHex, ZeroHash, zeroPadValue } from 'ethers';
import type { AnchorRegistry } from '../generated';
import type { ChainClient } from '../rpc/chain-client';
import { RpcRefusal, RpcUnavailable } from '../rpc/errors';
import { abis } from './calls';

const ANCHORS_PER_CALL = 200;

/** Hashes start with 0x. */
export type Anchored =
  | { kind: 'audit-head'; hash: string; sequence: number }
  | { kind: 'policy'; hash: string; version: number; token: string }
  | { kind: 'document'; hash: string };

export interface AnchoredHead {
  anchorId: number;
  sequence: number;
  /** Without 0x, as the audit log has it. */
  hash: string;
  /** Of its block, in Unix seconds. */
  time: number;
}

export interface AnchorOnChain {
  anchorId: number;
  time: number;
  submitter: string;
}

/** It is the first and only contract that an identity registry creates. */
export function anchorRegistryOf(identityRegistry: string): string {
  return getCreateAddress({ from: identityRegistry, nonce: 1 });
}

const modelOf = (kind: Anchored['kind']): string => id(`gatehouse.${kind}.1`);

/** The issuer, legal contract and asset parameters. None comes from a database, where it could be swapped. */
function assetOf(registry: string, anchored: Anchored): [string, string, string] {
  return [
    zeroPadValue(registry, 32),
    anchored.kind === 'document' ? anchored.hash : ZeroHash,
    anchored.kind === 'policy' ? zeroPadValue(anchored.token, 32) : modelOf(anchored.kind),
  ];
}

export function anchorCalldata(registry: string, anchored: Anchored): string {
  const number = anchored.kind === 'audit-head' ? anchored.sequence : anchored.kind === 'policy' ? anchored.version : 0;
  return abis.anchors.encodeFunctionData('anchor', [
    toBeHex(number, 32),
    anchored.hash,
    ...assetOf(registry, anchored),
    modelOf(anchored.kind),
    ZeroHash,
  ]);
}

async function readAnchors(
  client: ChainClient,
  registry: string,
  like: Anchored,
  page: { skip: number; count: number },
): Promise<(AnchorOnChain & { input: string; output: string })[]> {
  const asset = keccak256(AbiCoder.defaultAbiCoder().encode(['bytes32[3]'], [assetOf(registry, like)]));
  const to = anchorRegistryOf(registry);
  const data = abis.anchors.encodeFunctionData('anchorsForAsset', [asset, page.skip, page.count]);
  const answer = await client.call({ to, data }).catch((error: unknown) => {
    throw error instanceof RpcRefusal
      ? new RpcUnavailable(`The anchors at ${to} cannot be read: ${error.message}`)
      : error;
  });
  // No contract must not be taken for no anchors.
  if (answer === '0x') throw new RpcUnavailable(`The node has no anchor registry at ${to}`);
  const [ids, anchors] = abis.anchors.decodeFunctionResult('anchorsForAsset', answer) as unknown as [
    bigint[],
    AnchorRegistry.AnchorStructOutput[],
  ];
  return [...anchors].map(({ inputHash, outputHash, timestamp, submitter }, index) => ({
    anchorId: Number(ids[index]),
    time: Number(timestamp),
    submitter,
    input: inputHash,
    output: outputHash,
  }));
}

/** Every head of the audit log that was anchored for an identity registry, oldest first. */
export async function* anchoredHeads(client: ChainClient, registry: string): AsyncGenerator<AnchoredHead[]> {
  const like: Anchored = { kind: 'audit-head', hash: ZeroHash, sequence: 0 };
  for (let skip = 0; ; skip += ANCHORS_PER_CALL) {
    const page = await readAnchors(client, registry, like, { skip, count: ANCHORS_PER_CALL });
    yield page.map(({ anchorId, time, input, output }) => ({
      anchorId,
      time,
      sequence: Math.min(Number(input), Number.MAX_SAFE_INTEGER),
      hash: output.slice(2),
    }));
    if (page.length < ANCHORS_PER_CALL) return;
  }
}

/** The oldest anchor of a document, which is the one that shows since when it has existed. */
export async function anchorOfDocument(
  client: ChainClient,
  registry: string,
  hash: string,
): Promise<AnchorOnChain | undefined> {
  const [first] = await readAnchors(client, registry, { kind: 'document', hash }, { skip: 0, count: 1 });
  return first && { anchorId: first.anchorId, time: first.time, submitter: first.submitter };
}
