import { outcome, REASON, WAIT } from '../access/people';
import { Desk, tokens } from '../orders/desk';
import { randomAddress } from '../support/chain';

let desk: Desk;

beforeAll(async () => {
  desk = await Desk.open(undefined, [{ module: 'max-balance', params: { max: '100' } }]);
});

const arrived = async (wallet: string, amount: string | number) =>
  desk.redemption(await desk.send(wallet, amount), 'awaiting-confirmation');

/** Code that passes the call it gets on to `target`, twice. */
function callsTwice(target: string): string {
  const call = `5f5f365f5f73${target.slice(2)}5af150`;
  return `0x365f5f37${call}${call}00`;
}

it('burns a transfer into the redemption wallet once the issuer confirms, and once only', async () => {
  const { ref, wallet } = await desk.holder();
  const redemption = await arrived(wallet, '10.000000000000000001');
  expect(redemption).toMatchObject({
    ref,
    from: wallet,
    amount: '10.000000000000000001',
    dust: '0',
    confirmedBy: 'issuer',
  });
  expect(await desk.contract.totalSupply()).toBe(tokens(100));

  const answers = await Promise.all([1, 2].map(() => desk.handle(redemption, 'confirm')));
  const { body } = answers.find((answer) => answer.body.operation)!;
  expect(answers.map(({ status }) => status)).toEqual([200, 200]);
  expect(body).toMatchObject({ status: 'burned', burned: redemption.amount, operation: { action: 'burn.requested' } });
  expect(body.burnTransaction).toBe(body.operation.transactions[0].hash);
  expect(await desk.audited('burn.requested', redemption)).toHaveLength(1);
  expect(await desk.contract.totalSupply()).toBe(tokens('89.999999999999999999'));
  expect(await outcome(desk.handle(redemption, 'reject'))).toBe('409 wrong-status');
  expect(await outcome(desk.handle(redemption, 'return'))).toBe('409 nothing-to-return');
});

it('tells apart two transfers in one transaction that are alike, and passes over mints and nothing', async () => {
  const { sandbox } = desk.issuer;
  const { wallet } = await desk.holder();
  const before = (await desk.issuer.api('GET', `${desk.token.path}/redemptions`)).items.length;
  await desk.issuer.api('POST', `${desk.token.path}/mints`, { to: desk.vault, amount: '1' }, WAIT);
  await desk.send(wallet, 0);
  await sandbox.rpc('anvil_setCode', wallet, callsTwice(desk.token.contracts.token));
  const data = desk.contract.interface.encodeFunctionData('transfer', [desk.vault, tokens(3)]);
  const { hash } = await (
    await sandbox.impersonate(randomAddress())
  ).sendTransaction({ to: wallet, data, gasLimit: 1_000_000 });

  await desk.redemption(hash, 'awaiting-confirmation');
  const [first, second] = await desk.redemptionsIn(hash);
  expect([first.amount, second.amount, first.id === second.id]).toEqual(['3', '3', false]);
  expect((await desk.issuer.api('GET', `${desk.token.path}/redemptions`)).items).toHaveLength(before + 2);

  const burn = await desk.issuer.api(
    'POST',
    `${desk.token.path}/burns`,
    { from: desk.vault, amount: '3', ...REASON },
    WAIT,
  );
  const proof = { burnTransaction: burn.operation.transactions[0].hash };
  expect(await outcome(desk.handle(first, 'close', { burnTransaction: hash }))).toBe('422 burn-not-proven');
  expect((await desk.handle(first, 'close', proof)).body).toMatchObject({ status: 'burned', ...proof });
  expect(await outcome(desk.handle(second, 'close', proof))).toBe('422 burn-not-proven');
  expect((await desk.handle(second, 'close')).body.status).toBe('closed');
  expect(await outcome(desk.handle(second, 'confirm'))).toBe('409 wrong-status');
});

it('returns a rejected one only under the policy, and to the wallet that has replaced a lost one', async () => {
  const { issuer, token } = desk;
  const { ref, wallet } = await desk.holder();
  const redemption = await arrived(wallet, 10);
  expect(await outcome(desk.handle(redemption, 'return'))).toBe('409 wrong-status');
  await desk.handle(redemption, 'reject');
  expect(await outcome(desk.handle(redemption, 'confirm'))).toBe('409 wrong-status');

  const refusal = async () => (await desk.handle(redemption, 'return')).body.reasons[0].code;
  await issuer.api('POST', `${token.path}/mints`, { to: wallet, amount: '1' }, WAIT);
  expect(await refusal()).toBe('max-balance');
  await issuer.api('POST', `${token.path}/burns`, { from: wallet, amount: '1', ...REASON }, WAIT);
  await desk.block(ref);
  expect([await refusal(), (await desk.redemption(redemption.transaction, 'rejected')).senderBlocked]).toEqual([
    'blocked',
    true,
  ]);
  await desk.block(ref, 'unblock');

  const replacement = randomAddress();
  await issuer.api('POST', `/v1/investors/${ref}/recoveries`, { lost: wallet, replacement, ...REASON }, WAIT);
  const answers = await Promise.all([1, 2].map(() => desk.handle(redemption, 'return')));
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
  expect(answers.find(({ ok }) => ok)?.body).toMatchObject({ status: 'returned', returned: '10', burned: '0' });
  expect(await desk.contract.balanceOf(replacement)).toBe(tokens(100));
});

it('follows what reached a wallet before it was replaced, and nothing from before or after its time', async () => {
  const setWallet = (wallet: string) => desk.issuer.api('PUT', `${desk.token.path}/redemption-wallet`, { wallet });
  expect((await setWallet(randomAddress())).warnings).toMatchObject([{ path: 'wallet' }]);
  await setWallet(desk.vault);
  const { wallet: next } = await desk.investor();
  const { wallet } = await desk.holder();
  const [early, old] = [await desk.send(wallet, 1, next), await desk.send(wallet, 2)];
  expect((await setWallet(next)).warnings).toEqual([]);
  const [late, current] = [await desk.send(wallet, 3), await desk.send(wallet, 4, next)];

  expect((await desk.redemption(current, 'awaiting-confirmation')).wallet).toBe(next);
  expect((await desk.handle(await desk.redemption(old, 'awaiting-confirmation'), 'confirm')).body).toMatchObject({
    status: 'burned',
    wallet: desk.vault,
  });
  expect([await desk.redemptionsIn(early), await desk.redemptionsIn(late)]).toEqual([[], []]);
  await setWallet(desk.vault);
});

it('wants two people for a burn and for a return under four eyes', async () => {
  const { wallet } = await desk.holder();
  const [confirmed, rejected] = [await arrived(wallet, 1), await arrived(wallet, 2)];
  const [proposer, approver] = await desk.fourEyes();
  await desk.handle(rejected, 'reject');
  for (const [{ id, transaction }, action, status] of [
    [confirmed, 'confirm', 'burned'],
    [rejected, 'return', 'returned'],
  ]) {
    const proposed = await proposer.request('POST', `${desk.token.path}/redemptions/${id}/${action}`, REASON);
    expect([proposed.status, (await desk.redemptionsIn(transaction))[0].operationId]).toEqual([202, null]);
    await approver.api('POST', `/v1/proposals/${proposed.body.proposal.id}/approve`, {});
    await desk.redemption(transaction, status);
  }
});
