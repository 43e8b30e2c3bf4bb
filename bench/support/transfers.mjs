import { Contract } from 'ethers';
import { mined } from '../../test/peers/deploy.cjs';
import { units } from './register.mjs';

/** The receipt of the second transfer of 100 between two holders who both keep a balance. */
export async function secondTransfer(platform, tokenAddress, [from, to]) {
  const token = new Contract(
    tokenAddress,
    ['function transfer(address, uint256)'],
    await platform.signerAt(from.wallet),
  );
  const transfer = () => mined(token.transfer(to.wallet, units(100)));
  await transfer();
  return transfer();
}

const KINDS = [
  ['storage writes', /^SSTORE$/],
  ['storage reads', /^SLOAD$/],
  ['reaching other contracts', /CALL$|^EXTCODE/],
  ['events', /^LOG/],
  ['computing', /./],
];

/** Where the gas of a transaction goes if it is repeated now. A call is charged what it cost itself, without what its callee used. */
export async function gasProfile({ provider }, receipt) {
  const options = { disableStack: true, disableStorage: true };
  const { from, to, data } = await receipt.getTransaction();
  const { structLogs: steps } = await provider.send('debug_traceCall', [{ from, to, data }, 'latest', options]);
  const profile = Object.fromEntries(KINDS.map(([kind]) => [kind, 0]));
  const open = [];
  let charged = 0;
  const charge = ({ op }, gas) => {
    profile[KINDS.find(([, pattern]) => pattern.test(op))[0]] += gas;
    charged += gas;
  };
  steps.forEach((step, index) => {
    const next = steps[index + 1];
    if (next?.depth > step.depth) return open.push({ step, chargedBefore: charged });
    charge(step, next?.depth === step.depth ? step.gas - next.gas : step.gasCost);
    if (!(next?.depth < step.depth)) return;
    const call = open.pop();
    charge(call.step, call.step.gas - next.gas - (charged - call.chargedBefore));
  });
  return { 'the transaction itself': Number(receipt.gasUsed) - charged, ...profile };
}
