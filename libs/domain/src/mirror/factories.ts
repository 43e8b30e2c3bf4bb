import { abis, type Block, bytesOf, factoryInitCode, factoryThrough, type PlannedContract } from '@gatehouse/chain';
import { getCreateAddress } from 'ethers';
import { sql } from '../database';
import { watch, type WatchedContract } from '../indexer';
import { MustWait, type NetworkSession } from '../networks';
import { type Signer, simulate, withMargin } from '../sender';

/** Code costs 200 gas a byte to store, so this much stays near 8 million gas. */
const INIT_CODE_PER_TRANSACTION = 36_000;

export interface Factory {
  address: string;
  firstBlock: number;
}

/** The factory has to be made by this call, which the task that needs it takes as its next step. */
export class FactoryNeeded extends Error {
  constructor(readonly call: { to: string; data: string; creates: string }) {
    super('The network has no contract factory yet');
  }
}

/** The operator's Create2Factory on a network, and deployment through it. */
export class Factories {
  constructor(
    private readonly session: NetworkSession,
    private readonly signer: Signer,
  ) {}

  /** Undefined while it is on its way; the first call sends it. */
  async current(head: Block): Promise<Factory | undefined> {
    const { manager, network, operator, client } = this.session;
    const [known] = await sql<Factory & { status: string | null }>(
      manager,
      `select address, first_block::float8 as "firstBlock", status from contract_factory factory
       left join chain_transaction sent on sent.id = transaction_id where factory.network = $1 and owner = $2`,
      [network.name, operator],
    );
    if (known?.status === 'submitted') return undefined;
    if (known && (await client.hasCode(known.address, head))) return known;
    const { creation } = this.signer;
    if ('deployer' in creation) return this.createThrough(creation.deployer, head);
    await this.create(creation, head);
    return undefined;
  }

  /** Those that have no code yet. */
  async missing(contracts: PlannedContract[], head: Block): Promise<PlannedContract[]> {
    const present = await Promise.all(contracts.map(({ address }) => this.session.client.hasCode(address, head)));
    return contracts.filter((_contract, index) => !present[index]);
  }

  /** A call that deploys as many of the contracts as fit one transaction, in their order. */
  deployCall(factory: Factory, contracts: PlannedContract[]): { to: string; data: string; creates?: string } {
    let bytes = 0;
    const fitting = contracts.filter(({ initCode }, index) => {
      bytes += initCode.length / 2;
      return index === 0 || bytes <= INIT_CODE_PER_TRANSACTION;
    });
    return {
      to: factory.address,
      data: abis.factory.encodeFunctionData('deploy', [
        fitting.map(({ salt, initCode }) => ({ salt, initCode: bytesOf(initCode) })),
      ]),
      creates: fitting.at(-1)?.address,
    };
  }

  /**
   * Call it before a contract is deployed. If it exists already, this database has been restored from before that, and
   * its logs are read from the factory's first block; the answer is then true.
   */
  async follow(factory: Factory, contract: WatchedContract, exists: boolean, head: Block): Promise<boolean> {
    const { manager, network } = this.session;
    return watch(manager, network.name, contract, exists ? factory.firstBlock : head.number + 1);
  }

  private async createThrough(deployer: string, head: Block): Promise<Factory> {
    const { client, manager, network, operator } = this.session;
    if (!(await client.hasCode(deployer, head))) {
      throw new MustWait(`This signer deploys through a CREATE2 proxy, and the network has none at ${deployer}`);
    }
    const call = factoryThrough(deployer, operator);
    // Anyone can make that call, and a restored database may have forgotten it.
    const exists = await client.hasCode(call.creates, head);
    const factory = { address: call.creates, firstBlock: exists ? 0 : head.number + 1 };
    await sql(
      manager,
      `insert into contract_factory (network, owner, address, first_block) values ($1, $2, $3, $4)
       on conflict (network, owner) do update set address = $3, transaction_id = null, first_block = $4`,
      [network.name, operator, factory.address, factory.firstBlock],
    );
    if (exists) return factory;
    throw new FactoryNeeded(call);
  }

  private async create(creation: Exclude<Signer['creation'], { deployer: string }>, head: Block): Promise<void> {
    const { network, operator } = this.session;
    const data = factoryInitCode(operator);
    const { gas, revert } = await simulate(this.session, { data }, head);
    if (revert)
      throw new Error(`The network cannot deploy the contract factory (${revert.name}): it must support Cancun`);
    await creation.send(
      {
        data,
        gas: withMargin(gas, 0, head),
        registryId: null,
        taskIds: [],
        completes: true,
        onSigned: async (transaction, { id, nonce }) => {
          await sql(
            transaction,
            `insert into contract_factory (network, owner, address, transaction_id, first_block) values ($1, $2, $3, $4, $5)
             on conflict (network, owner) do update set address = $3, transaction_id = $4, first_block = $5`,
            [network.name, operator, getCreateAddress({ from: operator, nonce }), id, head.number + 1],
          );
        },
      },
      head,
    );
  }
}
