import type { ChainClient } from '@gatehouse/chain';
import type { DataSource } from 'typeorm';
import type { Logger } from '../common';
import type { MirrorServices } from '../mirror';
import type { Operator } from '../sender';
import type { NetworkSettings } from '../settings';
import { Alarm } from './alarm';
import type { ChainExtension } from './chain-extension';
import { NetworkLock } from './network-lock';
import { NetworkShift } from './network-shift';

const STANDBY_MS = 500;

export interface NetworkWorkerParts extends MirrorServices {
  network: NetworkSettings;
  client: ChainClient;
  operator: Operator;
  dataSource: DataSource;
  logger: Logger;
  extensions: ChainExtension[];
}

/** Stands by until it gets a network's lock, and works until it loses it. Any number may run on one database. */
export class NetworkWorker {
  private readonly alarm = new Alarm();
  private readonly running: Promise<void>;
  private stopping = false;

  constructor(private readonly parts: NetworkWorkerParts) {
    this.running = this.run();
  }

  /** Lets the round in progress end. */
  async stop(): Promise<void> {
    this.stopping = true;
    this.alarm.ring();
    await this.running;
  }

  private async run(): Promise<void> {
    const { dataSource, network, logger } = this.parts;
    for (let failing = false; !this.stopping; await this.rest(STANDBY_MS)) {
      try {
        const lock = await NetworkLock.tryAcquire(dataSource, network.name, () => this.alarm.ring());
        failing = false;
        if (lock) await this.workWith(lock).finally(() => lock.release());
      } catch (error) {
        if (!failing) logger.warn({ err: error }, 'The database is out of reach');
        failing = true;
      }
    }
  }

  private async workWith(lock: NetworkLock): Promise<void> {
    const { network, client, operator, logger, activations, moveJudge, extensions } = this.parts;
    const session = { network, client, logger, operator: operator.address, manager: lock.manager };
    const shift = new NetworkShift(session, operator.signerFor(session), { activations, moveJudge }, extensions);
    logger.info({ operator: operator.address }, 'Working on the network');
    for (let woken = true; !this.stopping && !lock.lost;) woken = await this.rest(await shift.round(woken));
  }

  private async rest(milliseconds: number): Promise<boolean> {
    return !this.stopping && (await this.alarm.sleep(milliseconds));
  }
}
