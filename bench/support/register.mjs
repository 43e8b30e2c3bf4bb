// The investors, policies and tokens that the benchmarks share.
import { Contract, getAddress, id, Interface, parseEther, ZeroHash } from 'ethers';
import { mined } from '../../test/peers/deploy.cjs';

export const COUNTRIES = { DE: 276, FR: 250, US: 840 };
export const DAY = 86_400;
/** In tokens. Every holder gets HOLDING, and no limit is reached. */
export const [HOLDING, MAX_BALANCE, DAILY_LIMIT, SUPPLY_CAP] = [10_000, 1_000_000, 1_000_000, 10_000_000_000];

const KYC = { module: 'kyc-level', params: { min: 1 } };
const MINTS_A_TRANSACTION = 150;
const TOKEN = new Interface(['function mint(address, uint256)', 'function executeOnce((bytes32, bytes)[])']);
const WAIT = { headers: { prefer: 'wait=60' } };

export const units = (tokens) => parseEther(`${tokens}`);

export const KYC_POLICY = { eligibility: [{ require: [KYC] }] };

export const REFERENCE_POLICY = {
  eligibility: [{ require: [KYC, { module: 'country', params: { allow: Object.keys(COUNTRIES) } }] }],
  rules: [
    { module: 'max-balance', params: { max: `${MAX_BALANCE}` } },
    { module: 'volume-limit', params: { max: `${DAILY_LIMIT}`, period: DAY } },
    { module: 'supply-cap', params: { max: `${SUPPLY_CAP}` } },
  ],
};

export function makeInvestors(count, prefix = 'n') {
  const countries = Object.keys(COUNTRIES);
  return Array.from({ length: count }, (_, index) => ({
    ref: `${prefix}${`${index}`.padStart(7, '0')}`,
    wallet: getAddress(id(`${prefix}${index}`).slice(0, 42)),
    country: countries[index % countries.length],
  }));
}

export function pick(items) {
  return items[Math.floor(Math.random() * items.length)];
}

/** A transfer of 100 between two different investors. */
export function randomMove(investors) {
  const [from, to] = [pick(investors), pick(investors)];
  return from === to ? randomMove(investors) : { from: from.wallet, to: to.wallet, amount: '100' };
}

/** A deployed token with 18 decimals under a policy. Its `path` is that of its routes. */
export async function createToken({ client }, symbol, policy) {
  const token = await client.api('POST', '/v1/tokens', { symbol, name: symbol, decimals: 18 }, WAIT);
  const path = `/v1/tokens/${symbol}`;
  await client.api('POST', `${path}/policies`, policy);
  await client.api('POST', `${path}/policies/1/activate`, {}, WAIT);
  return { ...token, path };
}

const csv = (header, rows) => Buffer.from([header, ...rows].join('\n'));

export function importInvestors({ client }, investors) {
  const rows = investors.map(({ ref, wallet, country }) => `${ref},${wallet},${country},1,2040-01-01`);
  return client.api('POST', '/v1/imports/investors', csv('ref,wallet,country,kycLevel,kycExpiresAt', rows));
}

/**
 * Mints on chain in the operator's name, while no work is queued. Through the worker it would take twenty times as
 * long, nearly all of it anvil's estimating of gas.
 */
export async function mintTo(platform, token, investors) {
  await platform.settle(token.path);
  const operator = await platform.signerAt(platform.workerKey.address);
  const contract = new Contract(token.contracts.token, TOKEN, operator);
  for (let start = 0; start < investors.length; start += MINTS_A_TRANSACTION) {
    const steps = investors
      .slice(start, start + MINTS_A_TRANSACTION)
      .map(({ wallet }) => [ZeroHash, TOKEN.encodeFunctionData('mint', [wallet, units(HOLDING)])]);
    await mined(contract.executeOnce(steps, { gasLimit: 30_000_000 }));
  }
  await platform.settle(token.path);
}
