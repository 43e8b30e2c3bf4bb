import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { HDNodeWallet, JsonRpcProvider, JsonRpcSigner, Wallet, getAddress } from 'ethers';
import { ANVIL_MNEMONIC, CHAIN_ID, startAnvil } from '../../apps/cli/src/sandbox/anvil';
import { rpc } from '../../apps/cli/src/sandbox/rpc';
import { removeDirectory, scratchDirectory } from './scratch';

export type TestChain = Awaited<ReturnType<typeof startChain>>;

/** By default ethers caches nonces, delays every call by 10 ms and polls every 4 s. */
export function connect(url: string, chainId = CHAIN_ID): JsonRpcProvider {
  const options = { staticNetwork: true, cacheTimeout: -1, batchMaxCount: 1, batchStallTime: 0, pollingInterval: 20 };
  return new JsonRpcProvider(url, chainId, options);
}

/** A funded signer for any address. */
export async function impersonate(provider: JsonRpcProvider, address: string): Promise<JsonRpcSigner> {
  await provider.send('anvil_impersonateAccount', [address]);
  await provider.send('anvil_setBalance', [address, '0xffffffffffffffffff']);
  return new JsonRpcSigner(provider, address);
}

export function randomAddress(): string {
  return getAddress(`0x${randomBytes(20).toString('hex')}`);
}

/** A chain of the caller's own, with ten funded wallets. `args` are further flags for anvil. */
export async function startChain(args: string[] = []) {
  const dir = scratchDirectory();
  const { url, child } = await startAnvil({ logFile: join(dir, 'anvil.log'), args });
  const chainId = Number(await rpc(url, 'eth_chainId'));
  const provider = connect(url, chainId);
  const accounts = HDNodeWallet.fromPhrase(ANVIL_MNEMONIC, undefined, "m/44'/60'/0'/0");
  const wallets = Array.from({ length: 10 }, (_, i) => new Wallet(accounts.deriveChild(i).privateKey, provider));
  return {
    url,
    chainId,
    provider,
    wallets,
    rpc: <T = unknown>(method: string, ...params: unknown[]) => rpc<T>(url, method, ...params),
    impersonate: (address: string) => impersonate(provider, address),
    async stop() {
      provider.destroy();
      await child.stop('SIGKILL');
      removeDirectory(dir);
    },
  };
}
