// Loads a list of the SDN's size as the administrator, against 100,000 investors who are still on their way to the chain.
import { Contract, getAddress, id, JsonRpcProvider } from 'ethers';
import { until } from '../dist/apps/cli/src/sandbox/wait.js';
import { SAMPLE_WALLETS } from '../dist/libs/domain/src/sample/index.js';
import { expectBelow, percentile } from './support/measure.mjs';
import { checksWhile, withSandbox } from './support/sandbox.mjs';

const [INVESTORS, ENTRIES, WALLETS, ADDED] = [100_000, 15_000, 150, 300];
const LIST = '/v1/screening/lists/bench';
const SYLLABLES = 'ka ren mo lid sha vor te bin ul gar no fiz pe dro ya quen'.split(' ');

const walletOf = (seed) => getAddress(id(seed).slice(0, 42));

/** Two invented words. */
function nameOf(seed) {
  const syllables = [...id(seed).slice(2, 10)].map((digit) => SYLLABLES[parseInt(digit, 16)]);
  return `${syllables.slice(0, 3).join('')} ${syllables.slice(3).join('')}`;
}

function csv(header, count, row) {
  return Buffer.from([header, ...Array.from({ length: count }, (_, index) => row(index)), ''].join('\n'));
}

function listOf(count) {
  return csv('id,name,type,aliases,wallets', count, (index) => {
    const wallet = index === 0 ? SAMPLE_WALLETS.dave : index < WALLETS ? walletOf(`listed ${index}`) : '';
    return `${index},${nameOf(`entry ${index}`)},person,${nameOf(`alias ${index}`)},${wallet}`;
  });
}

await withSandbox(async ({ client, adminKey, rpcUrl }) => {
  const register = csv(
    'ref,name,wallet,country,kycLevel,kycExpiresAt',
    INVESTORS,
    (index) => `i${index},${nameOf(`investor ${index}`)},${walletOf(`${index}`)},DE,1,2040-01-01`,
  );
  await client.api('POST', '/v1/imports/investors', register);
  const { contracts } = await client.api('GET', '/v1/tokens/ACME');
  const provider = new JsonRpcProvider(rpcUrl, undefined, { cacheTimeout: -1 });
  const abi = ['function detectTransferRestriction(address, address, uint256) view returns (uint8)'];
  const token = new Contract(contracts.token, abi, provider);
  const isRefused = async () =>
    (await token.detectTransferRestriction(SAMPLE_WALLETS.dave, SAMPLE_WALLETS.alice, 100)) !== 0n;
  if (await isRefused()) throw new Error('The transfer is refused before any list is loaded.');

  const load = (file) => client.api('PUT', `${LIST}?format=simple-csv`, file, { key: adminKey });
  const passed = () => until('the pass', async () => (await client.api('GET', LIST)).rescreening.done, 900);
  let [file, started] = [listOf(ENTRIES), performance.now()];
  const seconds = () => (performance.now() - started) / 1000;

  let loaded;
  const loading = load(file)
    .then(() => client.api('POST', '/v1/screening/names', { name: nameOf('entry 7') }))
    .finally(() => (loaded = seconds()));
  const checking = checksWhile(client, () => loaded === undefined);
  await until('the block', isRefused, 300);
  const blocked = seconds();
  if ((await loading).outcome !== 'hit') throw new Error('A listed name was not found.');
  const longest = percentile(await checking, 1);
  await passed();
  const whole = seconds();

  [file, started] = [listOf(ENTRIES + ADDED), performance.now()];
  await load(file);
  await passed();
  provider.destroy();
  console.log(
    `${ENTRIES} entries were loaded and searchable in ${loaded.toFixed(1)} s; ${INVESTORS} names had met them after ` +
      `${whole.toFixed(0)} s, and an update of ${ADDED} entries after ${seconds().toFixed(0)} s`,
  );
  expectBelow('from the upload to a refusal on chain', blocked, 60, ' s');
  expectBelow('the longest wait for a check meanwhile', longest, 1000, ' ms');
});
