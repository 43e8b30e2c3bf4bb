import { ZeroAddress, ZeroHash } from 'ethers';
import { A, A2, B, C, D, Issuer, Operation, type Security, US, is, numberOf, option, rule, totalsOf } from './issuer';
import {
  DAY,
  OPERATOR,
  OWNER,
  START,
  STRANGER,
  as,
  attach,
  codeAt,
  deploy,
  described,
  estimateGas,
  eventsOf,
  expectError,
  setCode,
  travelTo,
  useChain,
} from './network';
import { VALID, behave, encode, outsider, word } from './outsiders';

let issuer: Issuer;
let acme: Security;
useChain(async () => {
  issuer = await Issuer.create();
  acme = await issuer.addToken();
  await acme.activate();
});

const NO_FACTS = [0, 0, 0, [0, 0, 0, 0]];
const holders = (max: number) => rule('max-holders', { max });

describe('deployment', () => {
  test('lands at the address known ahead, and can be repeated', async () => {
    const deployments = await issuer.tokenDeployments('NEXT');
    await issuer.factory.deploy(deployments.slice(0, 1));
    expect(await eventsOf(issuer.factory.deploy(deployments))).toEqual(
      deployments.slice(1).map(({ address, salt }) => described('Deployed', address, salt)),
    );
    for (const { address } of deployments) expect(await codeAt(address)).not.toBe('0x');
    expect(await attach('Token', deployments[0].address).detectTransferRestriction(A, B, 0)).toBe(1n);
  });

  test('refuses a group that could change by the clock, and a window of no periods', async () => {
    await expectError(deploy('MinHoldersRule', acme.token, [0, 0, 1, [0, 0, 0, 0]]), 'InvalidGroup');
    await expectError(deploy('VolumeLimitRule', acme.token, DAY, 0), 'InvalidWindow', 0);
  });

  test("wires a token once, and never to another token's parts", async () => {
    const other = await issuer.addToken('OTHER');
    expect(await eventsOf(acme.token.initialize(acme.terms, other.manager))).toEqual([]);
    await expectError(acme.token.initialize(other.terms, acme.manager), 'AlreadyInitialized', acme.terms.target);
    await other.activate();
    await expectError(as(OWNER, acme.token).setManager(other.manager), 'WrongToken', other.manager.target);
  });
});

describe('a policy', () => {
  test('switches as a whole, and reads back', async () => {
    const { policy } = await acme.prepare([rule('lockup', undefined, { id: 'locks' })], { checkSpender: true });
    expect(await eventsOf(acme.manager.setPolicy({ ...policy, version: 7 }))).toContain(
      described('PolicySet', 7, policy.hash),
    );
    const { manager } = acme;
    expect([await manager.policyVersion(), await manager.policyHash()]).toEqual([7n, policy.hash]);
    expect([await manager.checkSpender(), await manager.ruleId(0), await manager.ruleId(1)]).toEqual([
      true,
      'locks',
      '',
    ]);
    expect((await manager.getComplianceOptions()).toArray(true)).toEqual([[policy.options[0].requiredSBTs]]);
  });

  test('of 8 options and 24 scoped rules is read to its last option and its last rule', async () => {
    const options = Array.from({ length: 8 }, (_, i) =>
      option(is('country', { allow: i < 7 ? ['US'] : ['DE'] }), is('allowlist', { list: `${i}`, absent: true })),
    );
    const exempt = Array.from({ length: 64 }, (_, i) => `exempt-${i}`);
    const rules = Array.from({ length: 24 }, (_, i) =>
      rule('max-balance', { max: `${100 - i}` }, { id: `cap-${i}`, exempt: [...exempt.slice(1), `own-${i}`] }),
    );
    await acme.activate(rules, { eligibility: options });
    await acme.token.mint(A, 77);
    await expectError(acme.token.mint(A, 1), 'RuleRefused', 'cap-23');
  });

  test('is refused if it is malformed or too large', async () => {
    const { policy } = await acme.prepare([rule('supply-cap', { max: '1' })]);
    const set = (change: object) => acme.manager.setPolicy({ ...policy, ...change });
    await expectError(set({ version: 0 }), 'InvalidPolicy');
    await expectError(set({ options: [] }), 'InvalidPolicy');
    await expectError(set({ options: [[[]]] }), 'EmptyOption', 0);
    await expectError(set({ options: Array(9).fill([[A]]) }), 'LimitExceeded', 'options', 9, 8);
    await expectError(set({ options: [[Array(10).fill(A)]] }), 'LimitExceeded', 'SBTs', 10, 9);
    await expectError(set({ rules: Array(25).fill(policy.rules[0]) }), 'LimitExceeded', 'rules', 25, 24);
    const setRule = (change: object) => set({ rules: [{ ...policy.rules[0], ...change }] });
    await expect(setRule({ params: new Uint8Array(24_576) })).rejects.toThrow(/^DataTooLarge\(\d+, 24575\)$/);
    const scopeOf = (subject: number, exempt: number) =>
      deploy('RuleScope', [subject, [NO_FACTS, []], [NO_FACTS, []], Array(exempt).fill(1)]);
    await expectError(setRule({ scope: await scopeOf(1, 65) }), 'LimitExceeded', 'exempt', 65, 64);
    const [foreign] = await (await issuer.addToken('OTHER')).activate([holders(1)]);
    for (const change of [
      { checkOn: Operation.Burn },
      { hookOn: Operation.Mint },
      { scope: await scopeOf(0, 1) },
      { scope: STRANGER },
      { module: foreign },
    ]) {
      await expectError(setRule(change), 'InvalidRule', 0);
    }
  });

  test('keeps its rules and loses its hash when the options are replaced alone', async () => {
    await acme.activate([rule('supply-cap', { max: '5' })]);
    const events = await eventsOf(acme.manager.setComplianceOptions([[[await outsider(VALID)]]]));
    expect(events).toContain(described('PolicySet', 1, ZeroHash));
    await acme.token.mint(STRANGER, 5);
    await expectError(acme.token.mint(STRANGER, 1), 'RuleRefused', 'supply-cap');
    await issuer.registry.blockWallets([STRANGER]);
    await expectError(acme.manager.requireCompliant(STRANGER), 'ComplianceCheckFailed');
    await acme.manager.setComplianceOptions([]);
    expect(await acme.manager.isCompliant(A)).toBe(false);
  });

  test('takes option contracts from a later build, whose code it does not know', async () => {
    const { policy } = await acme.prepare([], { eligibility: [option(is('claim', { topic: '1', attesters: ['2'] }))] });
    const [later] = policy.options[0].requiredSBTs;
    await setCode(later, `${await codeAt(later)}00`);
    await acme.manager.setPolicy(policy);
    await issuer.registry.setClaims([[numberOf('A'), 1, 2, 0, START + DAY]]);
    expect([await acme.manager.isCompliant(A), await acme.manager.isCompliant(B)]).toEqual([true, false]);
  });

  test("asks an option contract that an sbt condition names as it would anyone's", async () => {
    const optionOf = async (condition: object) =>
      (await acme.prepare([], { eligibility: [option(condition)] })).policy.options[0].requiredSBTs[0];
    const admits = async (contract: string) => {
      await acme.activate([], { eligibility: [option(is('sbt', { contract }))] });
      return acme.token.canReceive(A);
    };
    await issuer.registry.setClaims([[numberOf('A'), 1, 2, 0, START + DAY]]);
    expect(await admits(await optionOf(is('kyc-level', { min: 1 })))).toBe(true);
    // A claim needs more than the 100,000 gas that a check made off chain gives an SBT.
    expect(await admits(await optionOf(is('claim', { topic: '1', attesters: ['2'] })))).toBe(false);
  });

  test("judges another issuer's option contract by that issuer's registry", async () => {
    const other = await Issuer.create();
    await other.write('E', [STRANGER]);
    await other.registry.blockWallets([A]);
    await acme.manager.setComplianceOptions((await (await other.addToken()).prepare()).policy.options);
    expect([await acme.manager.isCompliant(STRANGER), await acme.manager.isCompliant(A)]).toEqual([true, false]);
  });
});

describe('a tally added to a live token', () => {
  test('is seeded in batches while tokens move and facts change, and binds when it is complete', async () => {
    await issuer.write('A', [A, A2]);
    await acme.mintAll([A, 10], [A2, 10], [B, 10], [C, 10], [D, 10]);
    const { policy, tallies } = await acme.prepare([
      holders(3),
      rule('max-holders', { max: 1, among: US }, { id: 'us' }),
    ]);
    await expectError(acme.manager.setPolicy(policy), 'TallyIncomplete', tallies[0], 0, 50);

    await acme.manager.stageTallies(tallies);
    await acme.manager.seed([A, A2, A, STRANGER]);
    await acme.transfer(B, A2, 10);
    await acme.manager.stageTallies(tallies);
    await issuer.write('C', undefined, { country: 'US' });
    await acme.token.burn(A, 5);
    await expectError(acme.manager.setPolicy(policy), 'TallyIncomplete', tallies[0], 35, 45);

    await acme.manager.seed([B, C, D]);
    await acme.manager.setPolicy(policy);
    expect([await totalsOf(tallies[0]), await totalsOf(tallies[1])]).toEqual([
      [3, 45],
      [1, 10],
    ]);
    await expectError(acme.transfer(A, B, 1), 'RuleRefused', 'max-holders');
  });

  test('starts again if it was dropped, though its old total still equals the supply', async () => {
    const [tally] = await acme.activate([holders(2)]);
    await acme.token.mint(A, 10);
    await acme.activate();
    await acme.transfer(A, B, 5);
    await expectError(acme.activate([holders(2)]), 'TallyIncomplete', tally, 0, 10);
    await acme.manager.stageTallies([tally]);
    await acme.manager.seed([A, B]);
    await acme.activate([holders(2)]);
    expect(await totalsOf(tally)).toEqual([2, 10]);
  });

  test('is counted once when two rules share it, and stays when nothing is staged', async () => {
    const [tally] = await acme.activate([holders(2), rule('max-holders', { max: 1 }, { id: 'tighter' })]);
    await acme.manager.stageTallies([]);
    await acme.token.mint(A, 10);
    expect([[...(await acme.manager.tallies())], await totalsOf(tally)]).toEqual([[tally], [1, 10]]);
  });
});

describe('a new manager', () => {
  const RULES = [
    holders(2),
    rule('volume-limit', { max: '30' }),
    rule('lockup'),
    rule('holding-period', { terms: [{ seconds: DAY }] }),
  ];

  test('keeps counts, usage, lockups and lots, and shuts the old one out', async () => {
    const [tally] = await acme.activate(RULES);
    await acme.token.mint(A, 100);
    const next = await deploy('TransferManager', acme.token);
    await next.setPolicy((await acme.prepare(RULES)).policy);
    await travelTo(START + DAY);
    await acme.transfer(A, B, 25);
    await acme.token.mint(A, 100);
    await acme.lock('A', 'most', 170);

    await as(OWNER, acme.token).setManager(next);
    const refusedBy = async (to: string, amount: number) =>
      (await acme.token.refusalsOf(Operation.Transfer, ZeroAddress, A, to, amount)) >> 32n;
    expect([await refusedBy(C, 5), await refusedBy(B, 6), await refusedBy(B, 76)]).toEqual([0b1n, 0b110n, 0b1110n]);
    await acme.transfer(A, B, 5);
    await acme.token.burn(B, 30);
    expect(await totalsOf(tally)).toEqual([1, 170]);
    await expectError(acme.manager.seed([A]), 'NotManager', acme.manager.target);
  });

  test('cannot take over without a policy, or with a tally that has missed moves', async () => {
    const next = await deploy('TransferManager', acme.token);
    const takeOver = () => as(OWNER, acme.token).setManager(next);
    await expectError(takeOver(), 'InvalidPolicy');
    const { policy, tallies } = await acme.prepare([holders(2)]);
    await expectError(next.setPolicy(policy), 'TallyNotFollowed', tallies[0]);
    await acme.manager.setPolicy(policy);
    await next.setPolicy(policy);
    await acme.activate();
    await expectError(takeOver(), 'TallyNotFollowed', tallies[0]);
  });
});

describe("a third party's module", () => {
  test('serves as a condition, and is unknown if it reverts', async () => {
    const module = await deploy('OnlyWalletModule');
    const eligible = async (params: string) => {
      const conditions = [NO_FACTS, [[module, params]]];
      await acme.manager.setComplianceOptions([[[await deploy('EligibilityOption', issuer.registry, conditions)]]]);
      return [await acme.manager.isCompliant(A), await acme.manager.isCompliant(STRANGER)];
    };
    expect(await eligible(encode(['address'], [STRANGER]))).toEqual([false, true]);
    expect(await eligible('0x')).toEqual([false, false]);
  });

  test('serves as a rule that keeps state, obeys exemptions, and refuses if it reverts', async () => {
    const { policy } = await acme.prepare([rule('whole-balance', undefined, { id: 'once', exempt: ['B'] })]);
    const module = await deploy('TransferCountRule', acme.token);
    const use = (params: string) =>
      acme.manager.setPolicy({
        ...policy,
        rules: [{ ...policy.rules[0], module, params, hookOn: Operation.Transfer }],
      });
    await use(encode(['uint256'], [1]));
    await acme.mintAll([A, 9], [C, 9]);
    expect(await eventsOf(acme.transfer(A, B, 2))).toContain(described('CellSet', numberOf('A'), 0, 1));
    await expectError(acme.transfer(A, B, 1), 'RuleRefused', 'once');
    expect(await eventsOf(acme.transfer(B, A, 1))).toEqual([described('Transfer', B, A, 1)]);
    await use('0x');
    await expectError(acme.transfer(C, B, 1), 'RuleRefused', 'once');
  });

  describe.each([
    ['reverts', { reverts: true }],
    ['burns all its gas', { gasToBurn: 100_000_000 }],
  ])('whose hook %s', (_, behaviour) => {
    let module: string;
    beforeEach(async () => {
      const broken = await outsider(attach('HoldingPeriodRule', A).interface.getFunction('record').format(), behaviour);
      await behave(broken, 'kind(bytes)');
      await behave(broken, 'token()', { answer: word(BigInt(acme.token.target)) });
      module = broken.target;
      const { policy } = await acme.prepare([holders(9)]);
      const hookOn = Operation.Transfer | Operation.Burn | Operation.Forced;
      const hooked = { id: 'broken', module, params: '0x', checkOn: 0, hookOn, scope: ZeroAddress };
      await acme.manager.setPolicy({ ...policy, rules: [hooked, ...policy.rules] });
      await acme.token.mint(A, 10);
    });

    test('stops a transfer, but neither a burn nor a forced transfer, which are still counted', async () => {
      await expect(acme.transfer(A, B, 1, { gasLimit: 500_000 })).rejects.toThrow();
      const failed = described('HookFailed', module, A);
      expect(await eventsOf(acme.token.burn(A, 1))).toEqual([failed, described('Transfer', A, ZeroAddress, 1)]);
      expect(await eventsOf(acme.token.forcedTransfer(A, B, 2))).toContain(failed);
      expect(await totalsOf((await acme.manager.tallies())[0])).toEqual([2, 9]);
    });

    test('is passed over only after it had all its gas, which an estimate finds', async () => {
      await expect(acme.token.burn(A, 1, { gasLimit: 4_000_000 })).rejects.toThrow(/^InsufficientGas\(/);
      const gasLimit = await estimateGas(OPERATOR, await acme.token.burn.populateTransaction(A, 1));
      await acme.token.burn(A, 1, { gasLimit });
      expect(await acme.token.balanceOf(A)).toBe(9n);
    });
  });
});
