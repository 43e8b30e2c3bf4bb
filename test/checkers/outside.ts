import { Contract, ContractFactory, type ContractRunner, type Signer, id } from 'ethers';
import { compile, solidityFiles } from '../../scripts/solidity.cjs';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import type { Issuer } from '../support/issuer';

export const ROLE = id('COMPLIANCE_ADMIN_ROLE');
export const WAIT = { headers: { prefer: 'wait=60' } };
export const is = (module: string, params?: object) => ({ module, params });
export const KYC = is('kyc-level', { min: 1 });
export const policyOf = (...options: object[][]) => ({
  eligibility: options.map((require) => ({ require })),
  rules: [],
});

let fixtures: Record<string, { abi: object[]; bytecode: string }>;
const fixture = (name: string) => (fixtures ??= compile(solidityFiles('test/contracts/fixtures')))[name];

export async function deployFixture(signer: Signer, name: string, ...args: unknown[]): Promise<Contract> {
  const { abi, bytecode } = fixture(name);
  const contract = await new ContractFactory(abi, bytecode, signer).deploy(...args);
  return (await contract.waitForDeployment()) as Contract;
}

/** Any checker, through the published ABI alone. */
export const checkerAt = (address: string, runner: ContractRunner) =>
  new Contract(address, fixture('ForeignChecker').abi, runner);

export const optionsOf = async (checker: Contract): Promise<string[][]> =>
  [...(await checker.getComplianceOptions())].map(([sbts]) => [...sbts]);

export const mined = async (sending: Promise<{ wait(): Promise<{ hash: string }> }>) => (await sending).wait();

export const stranger = (issuer: Issuer) => issuer.sandbox.impersonate(randomAddress());

export const operatorOf = async (issuer: Issuer): Promise<string> =>
  (await issuer.api('GET', '/v1/networks')).items[0].operator;

/** Makes a write, and insists that its operation is confirmed. */
export async function confirmed(issuer: Issuer, method: string, path: string, body?: Json): Promise<Json> {
  const answer = await issuer.api(method, path, body, WAIT);
  expect(answer.operation).toMatchObject({ status: 'confirmed' });
  return answer;
}

export async function auditOf(issuer: Issuer, action: string): Promise<Json[]> {
  const { items } = await issuer.api('GET', `/v1/audit?action=${action}`);
  return items;
}

/** Another account with OPERATOR_ROLE, as whom a test can write without using the worker's nonces. */
export async function secondOperator(issuer: Issuer): Promise<Signer> {
  const signer = await stranger(issuer);
  await confirmed(issuer, 'POST', '/v1/registries/local/roles/grant', {
    account: signer.address,
    roles: ['OPERATOR_ROLE'],
    reason: 'A test',
  });
  return signer;
}
