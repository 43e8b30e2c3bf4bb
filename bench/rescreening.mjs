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

/** It has one wallet for each of `holders`, and `WALLETS` in all. */
function listOf(count, holders) {
  return csv('id,name,type,aliases,wallets', count, (index) => {
    const wallet = holders[index] ?? (index < WALLETS ? walletOf(`listed ${index}`) : '');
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
  const { alice, bob, dave } = SAMPLE_WALLETS;

  async function measure(what, file, holder) {
    const isRefused = async () => (await token.detectTransferRestriction(holder, alice, 100)) !== 0n;
    if (await isRefused()) throw new Error('The transfer is refused before its wallet is listed.');
    const started = performance.now();
    const seconds = () => (performance.now() - started) / 1000;
    let searchable;
    const [blocked, { outcome }, waits] = await Promise.all([
      until('the block', isRefused, 300).then(seconds),
      client
        .api('PUT', `${LIST}?format=simple-csv`, file, { key: adminKey })
        .then(() => client.api('POST', '/v1/screening/names', { name: nameOf('entry 7') }))
        .finally(() => (searchable = seconds())),
      checksWhile(client, () => searchable === undefined),
    ]);
    if (outcome !== 'hit') throw new Error('A listed name was not found.');
    console.log(`${what} was loaded and searched after ${searchable.toFixed(1)} s`);
    expectBelow('from the upload to a refusal on chain', blocked, 60, ' s');
    expectBelow('the longest wait for a check meanwhile', percentile(waits, 1), 1000, ' ms');
  }

  await measure(`A list of ${ENTRIES} entries`, listOf(ENTRIES, [dave]), dave);
  await until('the pass over the names', async () => (await client.api('GET', LIST)).rescreening.screened > 0, 300);
  await measure(`An update of ${ADDED}, in the middle of that pass,`, listOf(ENTRIES + ADDED, [dave, bob]), bob);
  provider.destroy();
});
