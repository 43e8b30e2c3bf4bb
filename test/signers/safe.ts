import multiSendArtifact from '@safe-global/safe-contracts/build/artifacts/contracts/libraries/MultiSendCallOnly.sol/MultiSendCallOnly.json';
import proxyFactoryArtifact from '@safe-global/safe-contracts/build/artifacts/contracts/proxies/SafeProxyFactory.sol/SafeProxyFactory.json';
import safeArtifact from '@safe-global/safe-contracts/build/artifacts/contracts/Safe.sol/Safe.json';
import { concat, Contract, ContractFactory, dataLength, solidityPacked, ZeroAddress } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import type { TestChain } from '../support/chain';
import type { Json } from '../support/client';
import type { Tenant } from './platform';

export type TestSafe = Awaited<ReturnType<typeof deploySafe>>;

/** A Safe of two out of two owners, from Safe's own published bytecode. */
export async function deploySafe({ wallets }: TestChain) {
  const relayer = wallets[9];
  const owners = wallets.slice(7, 9).sort((a, b) => (BigInt(a.address) < BigInt(b.address) ? -1 : 1));
  const deploy = async ({ abi, bytecode }: Json) =>
    (await (await new ContractFactory(abi, bytecode, relayer).deploy()).waitForDeployment()) as Contract;
  const singleton = await deploy(safeArtifact);
  const proxies = await deploy(proxyFactoryArtifact);
  const multiSend = await deploy(multiSendArtifact);

  const unused = [ZeroAddress, '0x', ZeroAddress, ZeroAddress, 0, ZeroAddress];
  const setup = singleton.interface.encodeFunctionData('setup', [owners.map(({ address }) => address), 2, ...unused]);
  const address: string = await proxies.createProxyWithNonce.staticCall(singleton.target, setup, 0);
  await (await proxies.createProxyWithNonce(singleton.target, setup, 0)).wait();
  const safe = new Contract(address, safeArtifact.abi, relayer);

  /** As the Transaction Builder does: one call directly, and several through MultiSendCallOnly. */
  async function execute({ transactions }: { transactions: { to: string; data: string }[] }): Promise<string> {
    const packed = transactions.map(({ to, data }) =>
      solidityPacked(['uint8', 'address', 'uint256', 'uint256', 'bytes'], [0, to, 0, dataLength(data), data]),
    );
    const call =
      transactions.length === 1
        ? [transactions[0].to, 0, transactions[0].data, 0]
        : [multiSend.target, 0, multiSend.interface.encodeFunctionData('multiSend', [concat(packed)]), 1];
    const fields = [...call, 0, 0, 0, ZeroAddress, ZeroAddress];
    const digest = await safe.getTransactionHash(...fields, await safe.nonce());
    const signatures = concat(owners.map(({ signingKey }) => signingKey.sign(digest).serialized));
    return (await (await safe.execTransaction(...fields, signatures, { gasLimit: 15_000_000 })).wait()).hash;
  }

  /** Executes each file that the operation offers, and gives the operation once it has ended. */
  async function signAll(issuer: Tenant, id: string): Promise<Json> {
    const done = new Set<string>();
    await until('the last signature', async () => {
      const { status } = await issuer.reaches(id, 'awaiting-signature', 'confirmed', 'failed');
      const [next] = (await issuer.api('GET', `/v1/operations/${id}/signatures`)).items;
      if (next && !done.has(next.file.meta.checksum)) {
        done.add(next.file.meta.checksum);
        await execute(next.file);
      }
      return status !== 'awaiting-signature';
    });
    return issuer.api('GET', `/v1/operations/${id}`);
  }

  return { address, execute, signAll };
}
