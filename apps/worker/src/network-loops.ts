import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { MoveJudge } from '@gatehouse/domain/checks';
import { LOGGER, type Logger } from '@gatehouse/domain/common';
import { Networks } from '@gatehouse/domain/networks';
import { Activations } from '@gatehouse/domain/policies';
import {
  type NetworkSettings,
  networkVariable,
  SETTINGS,
  type Settings,
  SettingsError,
} from '@gatehouse/domain/settings';
import { NetworkWorker } from '@gatehouse/domain/worker';
import { Wallet } from 'ethers';
import { DataSource } from 'typeorm';

/** One loop for each network, so that one that is down stops no other. */
@Injectable()
export class NetworkLoops implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly signers: Map<NetworkSettings, Wallet>;
  private workers: NetworkWorker[] = [];

  constructor(
    @Inject(SETTINGS) settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly dataSource: DataSource,
    private readonly networks: Networks,
    private readonly activations: Activations,
    private readonly moveJudge: MoveJudge,
  ) {
    this.signers = signersOf(settings);
  }

  onApplicationBootstrap(): void {
    const { dataSource, activations, moveJudge } = this;
    this.workers = [...this.signers].map(([network, signer]) => {
      const logger = this.logger.child({ network: network.name });
      const client = this.networks.client(network.name);
      return new NetworkWorker({ network, client, signer, dataSource, logger, activations, moveJudge });
    });
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.stop()));
  }
}

export function signersOf({ networks }: Settings): Map<NetworkSettings, Wallet> {
  const faults = networks.length === 0 ? ['GATEHOUSE_NETWORKS must name at least one network for a worker.'] : [];
  const signers = new Map<NetworkSettings, Wallet>();
  for (const network of networks) {
    if (network.operatorKey) signers.set(network, new Wallet(network.operatorKey));
    else faults.push(`${networkVariable(network.name, 'OPERATOR_KEY')} must be set for a worker.`);
  }
  if (faults.length > 0) throw new SettingsError(faults);
  return signers;
}
