import { createHash, randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict, type FieldFault, invalidInput } from '../common';
import { type BatchView, placesOf, readBatches } from './batches';
import { depositSubject, findDepositRegistry } from './deposit-registry';
import { findBatch } from './deposits.queries';

export const MAX_BATCH_SIZE = 5000;
/** As the contract has it. */
export const DEPOSIT_ADDRESS_PATTERN = /^[!-~]{1,128}$/;

const FAULTS_SHOWN = 100;

export class AddBatch extends Command<Accepted<BatchView>> {
  constructor(
    readonly actor: Actor,
    readonly name: string,
    readonly addresses: string[],
  ) {
    super();
  }
}

function repeatsIn(folded: string[]): FieldFault[] {
  const firsts = new Map<string, number>();
  return folded.flatMap((address, index) => {
    const first = firsts.get(address);
    if (first === undefined) firsts.set(address, index);
    return first === undefined ? [] : [{ path: `addresses[${index}]`, message: `repeats item ${first}` }];
  });
}

@CommandHandler(AddBatch)
export class AddBatchHandler implements ICommandHandler<AddBatch> {
  constructor(private readonly changes: Changes) {}

  async execute({ actor, name, addresses }: AddBatch): Promise<Accepted<BatchView>> {
    const folded = addresses.map((address) => address.toLowerCase());
    const repeats = repeatsIn(folded);
    if (repeats.length > 0) throw invalidInput(repeats.slice(0, FAULTS_SHOWN));

    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const deposit = await findDepositRegistry(manager, issuerId, name);
      const places = await placesOf(manager, issuerId, folded);
      const errors = folded.flatMap((address, index) => {
        const place = places.get(address);
        return place === undefined
          ? []
          : [{ path: `addresses[${index}]`, message: `is in the deposit registry ${place} already` }];
      });
      if (errors[0]) {
        const message = `${errors[0].path} ${errors[0].message}. Two investors must never share a deposit address.`;
        throw conflict('duplicate-deposit-address', message, { errors: errors.slice(0, FAULTS_SHOWN) });
      }
      const [latest] = await readBatches(manager, deposit, { count: 1 });
      if (latest && latest.status !== 'usable' && latest.status !== 'withdrawn') {
        const { id, status, challengeableUntil } = latest;
        const state = status === 'open' ? `can be challenged until ${challengeableUntil}` : `is ${status}`;
        throw conflict('batch-open', `The batch ${id} ${state}, and only one can be open at a time.`, {
          challengeableUntil,
        });
      }

      const id = randomUUID();
      // The digest ties a second person's approval to exactly these addresses.
      const sha256 = createHash('sha256').update(addresses.join('\n')).digest('hex');
      change.audit('deposit-batch.added', depositSubject(deposit), { id, size: addresses.length, sha256 });
      await change.enqueue(
        [{ kind: 'deposit.add', subject: deposit.id, batchId: id, addresses, aside: true }],
        deposit.registryId,
      );
      return findBatch(manager, deposit, id);
    });
  }
}
