import { type Contract, type JsonRpcSigner, parseEther } from 'ethers';
import { anyone, Attached, deployPlainToken, mined, withRules } from '../attach/attaching';
import { deployFixture, operatorOf, ROLE } from '../checkers/outside';
import { deployTrex, onboard } from '../peers/trex.cjs';
import { newIssuer } from '../support/issuer';
import { Desk, usd } from './desk';

/** Each gives a token of 18 decimals of which the first wallet holds 30 and the second 10. */
const STANDARDS: Record<string, (owner: JsonRpcSigner, wallets: string[]) => Promise<Contract>> = {
  async erc20(owner, [first, second]) {
    const token = await deployPlainToken(owner, 18);
    await mined(token.mint(first, parseEther('30')));
    await mined(token.mint(second, parseEther('10')));
    return token;
  },
  async erc3643(owner, wallets) {
    const suite = await deployTrex(owner, { decimals: 18 });
    await onboard(
      suite,
      wallets.map((wallet) => ({ wallets: [wallet], country: 276 })),
    );
    await mined(suite.token.batchMint(wallets, [parseEther('30'), parseEther('10')]));
    return suite.token;
  },
};

test.each(Object.keys(STANDARDS))(
  'an attached %s pays its earlier holders, and settles under the policy',
  async (standard) => {
    const issuer = await newIssuer();
    const [desk, owner] = [await Desk.of(issuer), await anyone(issuer)];
    const { ann, ben } = await desk.holders({ ann: '0', ben: '0' });
    const old = await Attached.to(issuer, standard, await STANDARDS[standard](owner, [ann, ben]));
    const { version } = await old.api(
      'POST',
      '/policies',
      withRules({ module: 'transfer-limits', params: { max: '2' } }),
    );
    await old.write('POST', `/policies/${version}/activate`, {});
    if (standard === 'erc3643') await old.sign(old.answer.operation.id, owner);
    await old.settle();
    desk.token = { ...(await old.api('GET')), path: old.token.path };

    const path = await desk.distribute();
    await desk.fund(path);
    await desk.reach(path, 'paid');
    expect(await desk.dollarsOf(ann, ben)).toEqual([usd('750'), usd('250')]);

    const tooLarge = await desk.agree({ seller: ann, buyer: ben, amount: '3' });
    expect((await issuer.request('POST', `${tooLarge.path}/execute`, {})).body.reasons).toMatchObject([
      { code: 'transfer-limits' },
    ]);
    const settlement = await desk.agree({ seller: ann, buyer: ben });
    expect((await desk.write(`${settlement.path}/execute`)).status).toBe('settled');
    expect(await desk.tokensOf(ann, ben)).toEqual([parseEther('28.5'), parseEther('11.5')]);
  },
  180_000,
);

test('a compliance checker has neither distributions nor settlements', async () => {
  const issuer = await newIssuer();
  const [desk, admin] = [await Desk.of(issuer), await anyone(issuer)];
  const checker = await deployFixture(admin, 'ForeignChecker', admin.address, admin.address);
  await mined(checker.grantRole(ROLE, await operatorOf(issuer)));
  const attached = await Attached.to(issuer, 'compliance-checker', checker);
  const trade = desk.trade({ seller: desk.newWallet(), buyer: desk.newWallet() });
  expect(await attached.refusal('POST', '/distributions', desk.distribution())).toEqual([422, 'control-not-supported']);
  expect(await attached.refusal('POST', '/settlements', trade)).toEqual([422, 'control-not-supported']);
});
