import { Interface, JsonRpcProvider, Wallet, parseEther, parseUnits, toQuantity } from 'ethers';
import { until } from './api.mjs';

/** The sandbox's stablecoin, which anyone may mint. */
export const PUSD = { address: '0x1000000000000000000000000000000000000001', decimals: 6 };

const ERC20 = new Interface(['function transfer(address, uint256)', 'function mint(address, uint256)']);

export async function connectChain(rpcUrl) {
  // ethers reuses an answer for 250 ms, which on a chain this fast would use a nonce twice.
  const provider = new JsonRpcProvider(rpcUrl, undefined, { staticNetwork: true, cacheTimeout: -1, batchMaxCount: 1 });
  if ((await provider.getCode(PUSD.address)) === '0x') {
    throw new Error('This sandbox has no play money. Start one in a new data directory, without --no-sample.');
  }
  return provider;
}

/** A new wallet, with gas money from anvil and that many play dollars. */
export async function newWallet(provider, dollars) {
  const wallet = Wallet.createRandom(provider);
  await provider.send('anvil_setBalance', [wallet.address, toQuantity(parseEther('10'))]);
  if (dollars) await send(wallet, call(PUSD, 'mint', wallet.address, dollars));
  return wallet;
}

/** Signs and sends a transaction in the form that the API gives, and waits until it has succeeded. */
export async function send(wallet, { to, data, value }) {
  const { hash } = await wallet.sendTransaction({ to, data, value });
  const receipt = await until(`transaction ${hash}`, () => wallet.provider.getTransactionReceipt(hash), Boolean);
  if (receipt.status !== 1) throw new Error(`Transaction ${hash} reverted.`);
}

export function transfer(wallet, asset, to, amount) {
  return send(wallet, call(asset, 'transfer', to, amount));
}

function call({ address, decimals }, method, to, amount) {
  return { to: address, data: ERC20.encodeFunctionData(method, [to, parseUnits(amount, decimals)]) };
}
