import { type Contract, ZeroHash, id } from 'ethers';
import { A, B, Issuer, KYC, is, numberOf, option } from './issuer';
import { NEVER, OPERATOR, OWNER, STRANGER, deploy, described, eventsOf, expectError, useChain } from './network';
import { BAD_ANSWERS, VALID, outsider, word } from './outsiders';

let checker: Contract;
let yes: string;
let no: string;
useChain(async () => {
  checker = await deploy('ComplianceChecker', OWNER, OPERATOR);
  yes = (await outsider(VALID)).target;
  no = (await outsider(VALID, { answer: word(0) })).target;
});

async function admits(...options: string[][]): Promise<boolean> {
  await checker.setComplianceOptions(options.map((sbts) => [sbts]));
  return checker.isCompliant(A);
}

test('has the ABI that existing consumers call', async () => {
  expect(checker.interface.format(true)).toEqual(
    expect.arrayContaining([
      'constructor(address,address)',
      'function getComplianceOptions() view returns ((address[])[])',
      'function setComplianceOptions((address[])[])',
      'function isCompliant(address) view returns (bool)',
      'function requireCompliant(address) view',
      'event ComplianceSetupChanged((address[])[])',
      'error ComplianceCheckFailed()',
    ]),
  );
  expect(await checker.COMPLIANCE_ADMIN_ROLE()).toBe(id('COMPLIANCE_ADMIN_ROLE'));
  expect(await checker.hasRole(ZeroHash, OWNER)).toBe(true);
});

test('admits nobody without options', async () => {
  expect([...(await checker.getComplianceOptions())]).toEqual([]);
  await expectError(checker.requireCompliant(A), 'ComplianceCheckFailed');
  expect([await admits([yes]), await admits()]).toEqual([true, false]);
});

test('needs all of any one option', async () => {
  expect([await admits([yes, no], [no, yes]), await admits([no], [yes, yes])]).toEqual([false, true]);
  await checker.requireCompliant(A);
});

test('replaces all options, and announces them', async () => {
  await admits([no], [no]);
  const events = await eventsOf(checker.setComplianceOptions([[[yes, no]]]));
  expect(events).toEqual([described('ComplianceSetupChanged', [yes, no])]);
  expect((await checker.getComplianceOptions()).toArray(true)).toEqual([[[yes, no]]]);
});

test('refuses an empty option, which would admit everybody', async () => {
  await expectError(admits([yes], []), 'EmptyOption', 1);
});

test.each(BAD_ANSWERS)('an SBT that %s spoils only its own option', async (_, behaviour) => {
  const bad = (await outsider(VALID, behaviour)).target;
  expect([await admits([bad]), await admits([bad], [yes])]).toEqual([false, true]);
});

test('an address without code spoils only its own option', async () => {
  expect([await admits([STRANGER]), await admits([STRANGER], [yes])]).toEqual([false, true]);
});

test('an SBT may use nearly 100,000 gas, and a long answer is read no further than its first word', async () => {
  expect(await admits([(await outsider(VALID, { gasToBurn: 98_000 })).target])).toBe(true);
  expect(await admits([(await outsider(VALID, { padding: 150_000 })).target])).toBe(true);
  expect(await checker.isCompliant(A, { gasLimit: 140_000 })).toBe(true);
});

test("a policy's options can be written to it, and then fail a blocked wallet", async () => {
  const issuer = await Issuer.create();
  await issuer.registry.setClaims([[numberOf('A'), 1, 2, 0, NEVER]]);
  const eligibility = [
    option(...KYC.require, is('claim', { topic: '1', attesters: ['2'] }), is('sbt', { contract: yes })),
  ];
  const { policy } = await (await issuer.addToken()).prepare([], { eligibility });
  await checker.setComplianceOptions(policy.options);
  expect([await checker.isCompliant(A), await checker.isCompliant(B)]).toEqual([true, false]);
  await issuer.registry.blockWallets([A]);
  expect(await checker.isCompliant(A)).toBe(false);
});
