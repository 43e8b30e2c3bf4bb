// The gas of a transfer and of onboarding, beside T-REX, TokenF and a plain ERC-20, all on one chain. Gas is exact.
import { Wallet } from 'ethers';
import { deployArtifact, mined } from '../test/peers/deploy.cjs';
import { addLimitsModule, addSbtModule, deployTokenF } from '../test/peers/tokenf.cjs';
import { benchArtifact } from './support/artifacts.mjs';
import { admitToTrex, createTrex } from './support/peers.mjs';
import { withPlatform } from './support/platform.mjs';
import {
  createToken,
  HOLDING,
  importInvestors,
  KYC_POLICY,
  makeInvestors,
  MAX_BALANCE,
  mintTo,
  REFERENCE_POLICY,
  units,
} from './support/register.mjs';
import { atMost, formatFigure, saveForChart } from './support/report.mjs';
import { gasProfile, secondTransfer } from './support/transfers.mjs';

const investors = makeInvestors(100);
const pair = investors.slice(0, 2);
const wallets = investors.map(({ wallet }) => wallet);
const each = (gas) => Math.ceil(Number(gas) / investors.length);

async function measureGatehouse(platform) {
  const tokens = [await createToken(platform, 'KYC', KYC_POLICY), await createToken(platform, 'REF', REFERENCE_POLICY)];
  const { operation } = await importInvestors(platform, investors);
  await platform.settle(tokens[0].path);
  const { transactions } = await platform.client.api('GET', `/v1/operations/${operation.id}`);
  const receipts = await Promise.all(transactions.map(({ hash }) => platform.provider.getTransactionReceipt(hash)));
  const transfers = [];
  for (const token of tokens) {
    await mintTo(platform, token, pair);
    transfers.push(await secondTransfer(platform, token.contracts.token, pair));
  }
  return { transfers, onboarding: each(receipts.reduce((sum, { gasUsed }) => sum + gasUsed, 0n)) };
}

async function measureTrex(platform, signer) {
  const [transfers, onboarding] = [[], []];
  for (const reference of [false, true]) {
    const suite = await createTrex(signer, { reference });
    onboarding.push(await admitToTrex(suite, investors));
    transfers.push(await secondTransfer(platform, suite.token.target, pair));
  }
  return { transfers, onboarding: each(onboarding[0]) };
}

async function measureTokenF(platform, signer) {
  const suite = await deployTokenF(signer);
  const { gasUsed } = await mined((await addSbtModule(suite)).issue(wallets));
  for (const { wallet } of pair) await mined(suite.token.mint(wallet, units(HOLDING)));
  const kyc = await secondTransfer(platform, suite.token.target, pair);
  await addLimitsModule(suite, 1n, units(MAX_BALANCE));
  return { transfers: [kyc, await secondTransfer(platform, suite.token.target, pair)], onboarding: each(gasUsed) };
}

await withPlatform(
  async (platform) => {
    const signer = await platform.signerAt(Wallet.createRandom().address);
    const plainToken = await deployArtifact(signer, benchArtifact('PlainToken'), wallets.slice(0, 2), units(HOLDING));
    const plain = await secondTransfer(platform, plainToken.target, pair);
    const ours = await measureGatehouse(platform);
    for (const [index, receipt] of ours.transfers.entries()) {
      const parts = Object.entries(await gasProfile(platform, receipt)).map(
        ([kind, gas]) => `${kind} ${formatFigure(gas)}`,
      );
      console.log(`        ${['KYC only', 'reference policy'][index]}: ${parts.join('; ')}`);
    }
    const [trex, tokenF] = [await measureTrex(platform, signer), await measureTokenF(platform, signer)];
    const gasOf = ({ transfers }, index) => Number(transfers[index].gasUsed);

    const panels = [
      {
        title: 'Gas of a transfer, KYC only',
        targets: { reach: 65_000, aim: 50_000 },
        bars: {
          Gatehouse: gasOf(ours, 0),
          TokenF: gasOf(tokenF, 0),
          'T-REX': gasOf(trex, 0),
          'Plain ERC-20, no checks': Number(plain.gasUsed),
        },
      },
      {
        title: 'Gas of a transfer, reference policy',
        targets: { reach: 85_000, aim: 65_000 },
        bars: { Gatehouse: gasOf(ours, 1), 'TokenF, min and max only': gasOf(tokenF, 1), 'T-REX': gasOf(trex, 1) },
      },
      {
        title: 'Gas to onboard an investor, in a batch',
        targets: { reach: 30_000, aim: 24_000 },
        bars: { Gatehouse: ours.onboarding, TokenF: tokenF.onboarding, 'T-REX': trex.onboarding },
      },
    ];
    for (const { title, targets, bars } of panels) {
      const { Gatehouse, ...peers } = bars;
      atMost(title.replace('Gas', 'gas'), [Gatehouse], targets);
      for (const [peer, gas] of Object.entries(peers)) {
        console.log(`        ${peer}: ${formatFigure(gas)}, or ${formatFigure(gas / Gatehouse)} times ours`);
      }
    }
    saveForChart(
      'gas',
      panels.map(({ title, bars }) => ({ title: `${title} (less is better)`, bars })),
    );
  },
  { GATEHOUSE_NETWORK_LOCAL_POLL_MS: '100' },
);
