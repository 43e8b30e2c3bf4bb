import { Injectable } from '@nestjs/common';
import { depositAbi } from '@gatehouse/chain';
import { formatTime } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { type AuditRecord, writeAudit } from '../audit';
import { workerActor } from '../common';
import { type AppliedFact, type Decoder, executed, fact, type FeatureReaders } from '../indexer';
import { type FeaturePlanners, setByOthers } from '../mirror';
import type { ChainExtension, ShiftHooks } from '../worker';
import { type BatchFact, batchIdOf, depositSubject, PLACES, readDepositRegistries } from './deposit-registry';
import { additions, challenges, deployments, periods } from './planners';
import { noteWarning, reviewStock } from './stock';

const DECODERS: Record<string, Decoder> = {
  Executed: executed,
  BatchChallengePeriodSet: ([seconds], _log, { label }) => fact('deposit.period', label, Number(seconds)),
  DepositAddressesStored: ([batch, offset, addresses], _log, { label }) => {
    const first = (batch as bigint) * BigInt(PLACES) + (offset as bigint);
    return [...(addresses as string[])].map((address, place) =>
      fact('deposit.address', label, address, first + BigInt(place)),
    );
  },
  BatchAdded: ([batch, , unlocksAt, size, batchLabel], { transactionHash }, { label }) => {
    const id = batchIdOf(String(batchLabel), batch as bigint);
    return fact(
      'deposit.batch',
      label,
      { id, size: Number(size), unlocksAt: Number(unlocksAt), transactionHash },
      batch as bigint,
    );
  },
  BatchWithdrawn: ([batch], _log, { label }) => fact('deposit.withdrawn', label, true, batch as bigint),
  DepositAddressAssigned: ([index, investor, wallet, depositAddress], { blockNumber, transactionHash }, { label }) => {
    const texts = { depositAddress: String(depositAddress), wallet: String(wallet), investor: String(investor) };
    return fact('deposit.assignment', label, { ...texts, block: blockNumber, transactionHash }, index as bigint);
  },
};

const STOCK_FACTS = ['deposit.batch', 'deposit.withdrawn', 'deposit.assignment'];

/** These are warnings, and a challenge period runs from the block itself, so they do not wait for confirmations. */
async function announce(manager: EntityManager, facts: AppliedFact[]): Promise<void> {
  const changed = facts.filter(({ kind }) => STOCK_FACTS.includes(kind));
  if (changed.length === 0) return;
  const byHand = await setByOthers(
    manager,
    changed.filter(({ kind }) => kind === 'deposit.batch'),
  );
  const ids = [...new Set(changed.map(({ subject }) => subject))];
  for (const deposit of await readDepositRegistries(manager, 'deposit.id = any($1)', [ids])) {
    const subject = depositSubject(deposit);
    const records = changed.flatMap((seen): AuditRecord[] => {
      if (seen.subject !== deposit.id) return [];
      const details = { number: Number(seen.key), transactionHash: seen.log.transactionHash };
      if (seen.kind === 'deposit.withdrawn') return [{ action: 'deposit-batch.withdrawn', subject, details }];
      if (!byHand.includes(seen)) return [];
      const { id, size, unlocksAt } = seen.value as BatchFact;
      const batch = { ...details, id, size, challengeableUntil: formatTime(unlocksAt) };
      return [{ action: 'deposit-batch.detected', subject, details: batch }];
    });
    // A new batch answers the last warning, however small it is. The next address that goes may raise another.
    const kinds = changed.filter((seen) => seen.subject === deposit.id).map(({ kind }) => kind);
    const warned = kinds.includes('deposit.batch') ? null : deposit.warned;
    if (warned !== deposit.warned) await noteWarning(manager, deposit, warned);
    if (kinds.some((kind) => kind !== 'deposit.batch'))
      records.push(...(await reviewStock(manager, { ...deposit, warned })));
    const { issuerId } = deposit;
    if (records.length > 0) await writeAudit(manager, { issuerId, actor: workerActor(issuerId) }, records);
  }
}

@Injectable()
export class DepositExtension implements ChainExtension {
  readonly planners: FeaturePlanners = {
    'deposit.deploy': deployments,
    'deposit.add': additions,
    'deposit.challenge': challenges,
    'deposit.period': periods,
  };
  readonly readers: FeatureReaders = { 'deposit.registry': { abi: depositAbi, decoders: DECODERS } };

  onShift(): ShiftHooks {
    return { onBlocks: (manager, _stretch, { facts }) => announce(manager, facts) };
  }
}
