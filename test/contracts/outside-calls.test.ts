import { AbiCoder, ZeroAddress, id } from 'ethers';
import { A, B, Issuer, Operation, type Security, is, numberOf, option, rule } from './issuer';
import { DAY, NEVER, START, STRANGER, call, expectError, initCodeOf, travelTo, useChain } from './network';
import { BAD_ANSWERS, VALID, behave, feed, outsider, word } from './outsiders';

const SANCTIONED = 'isSanctioned(address)';

let issuer: Issuer;
let acme: Security;
useChain(async () => {
  issuer = await Issuer.create();
  acme = await issuer.addToken();
  await acme.activate();
  await acme.token.mint(A, 100);
});

/** Tells the three verdicts apart: eligibility needs true, and `when` matches unless false. */
async function verdictOf(condition: object, wallet = B): Promise<string> {
  const deny = rule('deny', undefined, { on: ['mint'], when: { receiver: [condition] } });
  await acme.activate([deny], { eligibility: [option(condition)] });
  const refusals = await acme.token.refusalsOf(Operation.Mint, ZeroAddress, ZeroAddress, wallet, 1);
  const [notEligible, denied] = [1n << 7n, 1n << 32n];
  return { [denied]: 'true', [notEligible]: 'false', [notEligible | denied]: 'unknown' }[refusals];
}

describe.each([
  { name: 'sbt', signature: VALID, params: {}, yes: 1, no: 0 },
  { name: 'sbt', signature: 'balanceOf(address)', params: { standard: 'erc721' }, yes: 3, no: 0 },
  { name: 'sanctions-oracle', signature: SANCTIONED, params: {}, yes: 0, no: 1 },
])('$name, which asks $signature,', ({ name, signature, params, yes, no }) => {
  const verdictFor = async (behaviour: object) =>
    verdictOf(is(name, { ...params, contract: (await outsider(signature, behaviour)).target }));

  test('follows a good answer, even one that takes nearly 100,000 gas', async () => {
    expect(await verdictFor({ answer: word(yes), gasToBurn: 98_000 })).toBe('true');
    expect(await verdictFor({ answer: word(no) })).toBe('false');
  });

  // Any number is a good balance.
  test.each(BAD_ANSWERS.filter(([what]) => yes <= 1 || what !== 'answers 2'))(
    'is unknown if the contract %s',
    async (_, behaviour) => expect(await verdictFor(behaviour)).toBe('unknown'),
  );

  test('is unknown for an address without code', async () => {
    expect(await verdictOf(is(name, { ...params, contract: STRANGER }))).toBe('unknown');
  });
});

test('a claim counts once for each attester, in this token or all, until its expiry second', async () => {
  const claim = (attester: number, scope: number, expiresAt = NEVER) => [numberOf('B'), 1, attester, scope, expiresAt];
  const two = is('claim', { topic: '1', attesters: ['2', '3', '4'], min: 2 });
  const none = is('claim', { topic: '1', attesters: ['3', '4'], absent: true });
  await issuer.registry.setClaims([claim(2, 0), claim(2, 7), claim(3, 8), claim(5, 0)]);
  expect([await verdictOf(two), await verdictOf(none)]).toEqual(['false', 'true']);
  await issuer.registry.setClaims([claim(4, 7, START + 10)]);
  await travelTo(START + 9);
  expect([await verdictOf(two), await verdictOf(none)]).toEqual(['true', 'false']);
  await travelTo(START + 10);
  expect([await verdictOf(two), await verdictOf(none, STRANGER)]).toEqual(['false', 'unknown']);
});

test('a sender cannot turn a false into an unknown by starving the call of gas', async () => {
  // The waiver is for receivers that hold the SBT. B does not, and an unknown would match.
  const sbt = await outsider(VALID, { answer: word(0), gasToBurn: 90_000 });
  const when = { receiver: [is('sbt', { contract: sbt.target })] };
  await acme.activate([rule('manual-approval', { mode: 'waiver' }, { when })]);
  await issuer.write('B', undefined, { kycLevel: 0 });
  await acme.terms.setApproval(A, B, 100, NEVER);
  const outcomes = new Set<string>();
  for (let gasLimit = 70_000; gasLimit <= 420_000; gasLimit += 10_000) {
    outcomes.add(
      await acme.transfer(A, B, 1, { gasLimit }).then(
        () => 'passed',
        (error) => error.message.split('(')[0],
      ),
    );
  }
  expect([...outcomes]).toEqual(['InsufficientGas', 'GateRefused']);
});

test('reserve-cap needs a fresh, well-formed report that covers the supply', async () => {
  const allows = async (outside: { target: string }, amount: number) => {
    await acme.activate([rule('reserve-cap', { feed: outside.target, maxAge: DAY })]);
    return acme.token.verifyTransfer(ZeroAddress, B, amount);
  };
  const good = await feed(15_099, START - DAY);
  expect([await allows(good, 50), await allows(good, 51)]).toEqual([true, false]);
  for (const bad of [await feed(15_099, START - DAY - 1), await feed(15_099, START + 1), await feed(-1, START)]) {
    expect(await allows(bad, 1)).toBe(false);
  }
  await behave(good, 'latestRoundData()', { answer: word(1) });
  expect(await allows({ target: STRANGER }, 1)).toBe(false);
  expect(await allows(good, 1)).toBe(false);
  await expectError(acme.token.mint(B, 1), 'RuleRefused', 'reserve-cap');
});

test('the probe makes 64 calls as a move would, and cuts long answers', async () => {
  const behaviours = [{}, { reverts: true }, { gasToBurn: 100_001 }, { gasToBurn: 98_000, padding: 999 }];
  const targets = [STRANGER];
  for (const behaviour of behaviours) targets.push((await outsider(VALID, behaviour)).target);
  const calls = Array.from({ length: 64 }, (_, i) => [targets[i] ?? targets.at(-1), id(VALID).slice(0, 10)]);
  const result = await call(STRANGER, { data: await initCodeOf('Probe', calls) });
  const answers = AbiCoder.defaultAbiCoder().decode(['(bool,bytes)[]'], result)[0].toArray(true);
  expect(answers).toEqual([
    [true, '0x'],
    [true, word(1)],
    [false, word(1)],
    [false, '0x'],
    ...Array(60).fill([true, word(1).padEnd(2 + 2 * 160, '0')]),
  ]);
});
