import { Contract, ContractFactory, Interface, dataSlice, getAddress, id, toQuantity } from 'ethers';
import * as generated from '../../libs/chain/src/generated';
import { compile, solidityFiles } from '../../scripts/solidity.cjs';
import { type TestChain, startChain } from '../support/chain';

export const DAY = 86_400;
/** A midnight. The chain's clock stands still here until a test moves it. */
export const START = 25_000 * DAY;
export const NEVER = 2 ** 40 - 1;
const AMPLE_GAS = 29_000_000;

/** The same address for the same name on every run, so that gas figures are exact. */
export const address = (name: string) => getAddress(dataSlice(id(name), 12));
export const [OWNER, OPERATOR, STRANGER] = ['owner', 'operator', 'stranger'].map(address);

type Artifact = { abi: readonly object[]; bytecode?: string };
type Sent = { hash: string };
type Receipt = { status: string; gasUsed: string; contractAddress: string; logs: { topics: string[]; data: string }[] };

/** The product's contracts and interfaces, by name. */
export const shipped: Record<string, Artifact> = Object.fromEntries(
  Object.entries(generated)
    .filter(([name]) => name.endsWith('__factory'))
    .map(([name, factory]) => [name.replace('__factory', ''), factory as Artifact]),
);
let fixtures: Record<string, Artifact>;
const artifactOf = (name: string) =>
  shipped[name] ?? (fixtures ??= compile(solidityFiles('test/contracts/fixtures')))[name];

/** Errors bubble up from one contract through another, so they are decoded against all of them. */
const everything = new Interface(
  Object.values(shipped).flatMap(({ abi }) => abi.filter(({ type }) => type === 'error' || type === 'event')),
);

/** How an error or an event reads in these tests: `Name(first, second)`. */
export const described = (name: string, ...args: unknown[]) => `${name}(${args.join(', ')})`;

let chain: TestChain;

/** Gives a test file a chain. Each test starts from the state that `prepare` left. */
export function useChain(prepare: () => Promise<unknown>) {
  let snapshot: string;
  beforeAll(async () => {
    chain = await startChain(['--auto-impersonate', `--timestamp=${START}`, '--base-fee=0', '--gas-price=0']);
    await chain.rpc('anvil_setBlockTimestampInterval', 0);
    await prepare();
  });
  beforeEach(async () => {
    snapshot = await chain.rpc('evm_snapshot');
  });
  afterEach(() => chain.rpc('evm_revert', snapshot));
  afterAll(() => chain.stop());
}

export async function travelTo(time: number) {
  await chain.rpc('evm_setNextBlockTimestamp', time);
  await chain.rpc('evm_mine');
}

/** For code that wants a whole signer. */
export const signerOf = (account: string) => chain.impersonate(account);

export const codeAt = (target: string) => chain.rpc<string>('eth_getCode', target, 'latest');

export const coinsOf = (target: string) => chain.provider.getBalance(target);

export const setCoins = (target: string, amount: bigint) => chain.rpc('anvil_setBalance', target, toQuantity(amount));

export const setCode = (target: string, code: string) => chain.rpc('anvil_setCode', target, code);

function requestOf(
  from: string,
  { to, data, gasLimit, value }: { to?: string; data: string; gasLimit?: bigint; value?: bigint },
) {
  return { from, to, data, value: toQuantity(value ?? 0), gas: toQuantity(gasLimit ?? AMPLE_GAS), gasPrice: '0x0' };
}

export async function call(from: string, transaction: Parameters<typeof requestOf>[1]): Promise<string> {
  try {
    return await chain.provider.send('eth_call', [requestOf(from, transaction), 'latest']);
  } catch (error) {
    const cause = error.data?.length > 2 ? everything.parseError(error.data) : null;
    throw cause ? new Error(described(cause.name, ...cause.args)) : error;
  }
}

export const estimateGas = async (from: string, transaction: Parameters<typeof requestOf>[1]) =>
  BigInt(await chain.rpc<string>('eth_estimateGas', requestOf(from, transaction)));

const receipts = new Map<string, Receipt>();

async function send(from: string, transaction: Parameters<typeof requestOf>[1]): Promise<Sent> {
  const receipt = await chain.rpc<Receipt & { transactionHash: string }>(
    'eth_sendTransactionSync',
    requestOf(from, transaction),
  );
  if (receipt.status !== '0x1') {
    await call(from, transaction);
    throw new Error('The transaction failed, though the same call passes');
  }
  receipts.set(receipt.transactionHash, receipt);
  return { hash: receipt.transactionHash };
}

/** Sends without signing or estimating, and rejects with the decoded error as its message. */
export function as(from: string, contract: Contract): Contract {
  const runner = { provider: null, call: (tx) => call(from, tx), sendTransaction: (tx) => send(from, tx) };
  return contract.connect(runner) as Contract;
}

/** A contract at an address, called by the operator. */
export const attach = (name: string, target: string) => as(OPERATOR, new Contract(target, artifactOf(name).abi));

export async function initCodeOf(name: string, ...args: unknown[]): Promise<string> {
  const { abi, bytecode } = artifactOf(name);
  return (await new ContractFactory(abi, bytecode).getDeployTransaction(...args)).data;
}

export async function deploy(name: string, ...args: unknown[]): Promise<Contract> {
  const { hash } = await send(OPERATOR, { data: await initCodeOf(name, ...args) });
  return attach(name, getAddress(receipts.get(hash).contractAddress));
}

export const gasOf = async (sent: Promise<Sent>) => Number(receipts.get((await sent).hash).gasUsed);

export async function eventsOf(sent: Promise<Sent>, abi = everything): Promise<string[]> {
  const logs = receipts.get((await sent).hash).logs.map((log) => abi.parseLog(log));
  return logs.map(({ name, args }) => described(name, ...args));
}

export async function expectError(attempt: Promise<unknown>, name: string, ...args: unknown[]) {
  await expect(attempt).rejects.toThrow(new Error(described(name, ...args)));
}
