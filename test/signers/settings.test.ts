import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encryptKeystoreJson, Wallet } from 'ethers';
import { openOperators } from '@gatehouse/domain/sender';
import { readSettings } from '@gatehouse/domain/settings';
import { removeDirectory, scratchDirectory } from '../support/scratch';
import { networkVariables } from './platform';

const dir = scratchDirectory();
const wallet = Wallet.createRandom();
const N = 'GATEHOUSE_NETWORK_LOCAL_';
const KEYSTORE = { KEYSTORE_FILE: join(dir, 'key.json'), KEYSTORE_PASSWORD_FILE: join(dir, 'secret') };
const FIREBLOCKS = {
  FIREBLOCKS_URL: 'http://127.0.0.1:1/v1',
  FIREBLOCKS_API_KEY: 'secret',
  FIREBLOCKS_SECRET_KEY_FILE: join(dir, 'secret'),
  FIREBLOCKS_VAULT_ID: '0',
  FIREBLOCKS_ASSET_ID: 'ETH',
  FIREBLOCKS_ADDRESS: wallet.address,
};

beforeAll(async () => {
  writeFileSync(KEYSTORE.KEYSTORE_FILE, await encryptKeystoreJson(wallet, 'another', { scrypt: { N: 64 } }));
  writeFileSync(KEYSTORE.KEYSTORE_PASSWORD_FILE, 'secret');
});
afterAll(() => removeDirectory(dir));

// Opening a signer reads its files, and connects to nothing.
test.each([
  [
    { OPERATOR_KEY: wallet.privateKey, SAFE_ADDRESS: wallet.address },
    `${N}OPERATOR_KEY and ${N}SAFE_ADDRESS each choose`,
  ],
  [{ ...KEYSTORE, FIREBLOCKS_VAULT_ID: '0' }, `${N}KEYSTORE_FILE and ${N}FIREBLOCKS_VAULT_ID each choose`],
  [{}, `${N}OPERATOR_KEY must be set for a worker, or one of ${N}KEYSTORE_FILE`],
  [{ SAFE_ADDRESS: 'secret' }, `${N}SAFE_ADDRESS must be an address`],
  [{ KEYSTORE_FILE: 'secret' }, `${N}KEYSTORE_PASSWORD_FILE must be set along with ${N}KEYSTORE_FILE`],
  [KEYSTORE, `${N}KEYSTORE_FILE must be the path of a version 3 keystore that the password opens`],
  [{ ...KEYSTORE, KEYSTORE_PASSWORD_FILE: dir }, `${N}KEYSTORE_PASSWORD_FILE must be the path of a readable file`],
  [{ ...FIREBLOCKS, FIREBLOCKS_URL: undefined }, `${N}FIREBLOCKS_URL must be set`],
  [{ ...FIREBLOCKS, FIREBLOCKS_URL: 'http://127.0.0.1:1' }, `${N}FIREBLOCKS_URL must be an https URL that ends in /v1`],
  [FIREBLOCKS, `${N}FIREBLOCKS_SECRET_KEY_FILE must be the path of an RSA private key`],
])('bad signer settings are named, and their values are not (%#)', async (signer, message) => {
  const network = networkVariables({ RPC_URL: 'http://127.0.0.1:1', CHAIN_ID: '31337', ...signer });
  const open = async () =>
    openOperators(readSettings({ DATABASE_URL: 'postgres://', GATEHOUSE_NETWORKS: 'local', ...network }));
  const fault = await open().then(String, String);
  expect(fault).toContain(message);
  expect(fault).not.toMatch(new RegExp(`secret|${wallet.privateKey}`));
});
