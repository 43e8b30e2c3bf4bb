import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { storedFactTest, type StoredFactTest } from '@gatehouse/chain';
import { compileEligibility, type Policy, policyReferences, policyWarnings } from '@gatehouse/modules';
import { ensureAllowlists } from '../allowlists';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, conflict, type FieldFault, invalidInput, SYMBOL_PATTERN } from '../common';
import { sql } from '../database';
import { networkNow, Networks } from '../networks';
import { lookUpNames, namesOf, unusedNames } from '../policies';
import { ensureRegistry } from '../registries';
import { DEFAULT_SBT_CONDITIONS, parseConditions, underRequire } from './conditions';
import { backgroundUpdateOf, sbtsOfRegistry, sbtSubject } from './sbt';
import { readSbt, type SbtView } from './sbts.queries';

/** Each one costs a transaction for every change of an investor. */
export const MAX_SBTS_PER_NETWORK = 8;

export interface NewSbt {
  name: string;
  symbol?: string;
  network?: string;
  require?: unknown;
  investorType?: string;
}

export type CreatedSbt = Accepted<SbtView & { warnings: FieldFault[] }>;

export class CreateSbt extends Command<CreatedSbt> {
  constructor(
    readonly actor: Actor,
    readonly sbt: NewSbt,
  ) {
    super();
  }
}

@CommandHandler(CreateSbt)
export class CreateSbtHandler implements ICommandHandler<CreateSbt> {
  constructor(
    private readonly changes: Changes,
    private readonly networks: Networks,
  ) {}

  async execute({ actor, sbt }: CreateSbt): Promise<CreatedSbt> {
    const { name, symbol = name, require = DEFAULT_SBT_CONDITIONS, investorType = null } = sbt;
    if (!SYMBOL_PATTERN.test(symbol)) {
      throw invalidInput([{ path: 'symbol', message: 'is required where the name cannot serve as a symbol' }]);
    }
    const network = this.networks.resolve(sbt.network);
    const conditions = parseConditions(require);

    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const taken = await sql(manager, 'select from sbt where issuer_id = $1 and symbol = $2', [issuerId, symbol]);
      if (taken.length > 0) throw conflict('sbt-exists', `There is already an SBT ${JSON.stringify(symbol)}.`);
      const registryId = await ensureRegistry(change, network);
      if (
        (await sbtsOfRegistry(manager, registryId)).filter(({ retired }) => !retired).length >= MAX_SBTS_PER_NETWORK
      ) {
        throw conflict('too-many-sbts', `An issuer has at most ${MAX_SBTS_PER_NETWORK} SBTs in use on one network.`);
      }

      change.audit('sbt.created', sbtSubject({ symbol }), { network, require, investorType });
      const references = policyReferences(conditions);
      const warnings = [
        ...policyWarnings(conditions, networkNow(null)),
        ...unusedNames(references, await lookUpNames(manager, issuerId, references)),
      ];
      const factTest = await factTestOf(change, conditions);
      const id = randomUUID();
      await sql(
        manager,
        `insert into sbt (id, issuer_id, registry_id, symbol, name, conditions, fact_test, investor_type)
         values ($1, $2, $3, $4, $5, $6, $7, $8)`,
        [id, issuerId, registryId, symbol, name, JSON.stringify(require), JSON.stringify(factTest), investorType],
      );
      const investors = await sql<{ id: string }>(manager, 'select id from investor where issuer_id = $1', [issuerId]);
      await change.enqueue([{ kind: 'sbt.contract', subject: id, aside: true }], registryId);
      // The whole register is bulk work, which no mint or policy should wait for.
      await change.enqueue(
        investors.map((investor) => backgroundUpdateOf(investor.id)),
        registryId,
      );
      return { ...(await readSbt(manager, issuerId, symbol)), warnings: warnings.map(underRequire) };
    });
  }
}

/** The conditions that the contract tests by itself. Claims are the worker's to follow, so they need no numbers. */
async function factTestOf(change: Change, conditions: Policy): Promise<StoredFactTest> {
  const references = policyReferences(conditions);
  await ensureAllowlists(change, namesOf(references, 'list'));
  const { list } = await lookUpNames(change.manager, change.issuerId, references);
  const names = {
    token: 0,
    list: (name: string) => Number(list.get(name)),
    topic: () => 0,
    attester: () => 0,
    investor: () => 0n,
  };
  const [option] = compileEligibility(conditions, names);
  if (!option) throw new Error("An SBT's conditions make no option.");
  return storedFactTest(option.conditions.facts);
}
