import { setTimeout as sleep } from 'node:timers/promises';
import { toQuantity } from 'ethers';
import { randomAddress } from '../support/chain';
import * as faults from './faults';
import type { Fault } from './faulty-proxy';
import { FUNDS, type Rig } from './rig';
import type { Dice } from './seeded';

/** Starts a fault. `struck` counts it, once it has really hit something. It may return the way to end it. */
type Mishap = (struck: () => void) => unknown;

/** By name, with how often each comes in one round of the simulation. */
export function mishaps(rig: Rig, dice: Dice): Record<string, [number, Mishap]> {
  const atProxy =
    (fault: Fault, most = 3): Mishap =>
    (struck) =>
      rig.proxy.addFor(dice.between(1, most), fault, struck);
  const atOnce =
    (act: () => Promise<unknown>): Mishap =>
    async (struck) => {
      await act();
      struck();
    };
  const forAWhile = (begin: () => Promise<unknown>, end: () => Promise<unknown>) =>
    atOnce(async () => {
      await begin();
      await sleep(dice.between(100, 900));
      await end();
    });

  return {
    'worker killed': [
      2,
      atOnce(async () => {
        await rig.stopWorker(await rig.workerWithLock());
        rig.startWorker();
      }),
    ],
    'API killed': [1, atOnce(() => rig.startApi())],
    'database crashed': [1, atOnce(() => rig.crashDatabase())],
    'request dropped': [2, atProxy(faults.down)],
    'reply dropped': [2, atProxy(faults.lostReply)],
    'broadcast reply dropped': [2, atProxy(faults.lostBroadcastReply)],
    'broadcast duplicated': [2, atProxy(faults.repeatedBroadcast)],
    'broadcast swallowed': [2, atProxy(faults.swallowedBroadcast)],
    'HTTP error or garbage': [2, atProxy(() => ({ raw: '<html>', status: dice.pick([200, 429, 502]) }))],
    'node lags': [
      2,
      async (struck) =>
        atProxy(faults.laggingAt((await rig.provider.getBlockNumber()) - dice.between(0, 3)), 12)(struck),
    ],
    'log limit': [
      2,
      async (struck) => {
        atProxy(faults.logLimit(1, { code: -32614, message: 'eth_getLogs is limited to a 1 range' }))(struck);
        await rig.whileWorkerIsCutOff(() => rig.chain.rpc('anvil_mine', toQuantity(45)));
      },
    ],
    reorg: [3, atOnce(() => rig.reorg(dice.between(1, 6)))],
    // It fails when the worker's own transaction holds that nonce at a higher fee.
    'nonce taken': [2, (struck) => rig.operator.sendTransaction({ to: randomAddress() }).then(struck, () => undefined)],
    'mining stalled': [
      1,
      forAWhile(
        () => rig.chain.rpc('evm_setAutomine', false),
        () => rig.chain.rpc('evm_setAutomine', true).then(() => rig.chain.rpc('evm_mine')),
      ),
    ],
    'out of gas money': [
      1,
      forAWhile(
        () => rig.chain.rpc('anvil_setBalance', rig.operator.address, '0x0'),
        () => rig.chain.rpc('anvil_setBalance', rig.operator.address, FUNDS),
      ),
    ],
  };
}
