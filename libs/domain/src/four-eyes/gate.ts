import { formatAmount, parseAmount } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import type { AuditRecord } from '../audit';
import { sql } from '../database';
import { detailOf, type Effect, type EffectKind, effectsOf, fingerprintOf } from './effects';
import { type FourEyesRules, LIMIT_DECIMALS, mintLimit, readRules } from './rules';

/** Why a second person is needed. */
export interface Need {
  action: EffectKind;
  message: string;
}

/** Rolls back a change that has to wait, and carries what a proposal says of it. */
export class ApprovalNeeded extends Error {
  constructor(
    readonly needs: Need[],
    readonly effects: AuditRecord[],
    readonly fingerprint: string,
  ) {
    super('The change needs approval.');
  }
}

const MESSAGES: Record<Exclude<EffectKind, 'mint'>, string> = {
  activation: 'It activates a policy, now or at a set time, or changes the mirrors that follow it.',
  'forced-transfer': 'It forces a transfer.',
  burn: "It burns a holder's tokens.",
  recovery: 'It moves a wallet and its tokens to another.',
  unblock: 'It lifts a block.',
  unpause: 'It lifts a pause.',
  offering: 'It opens an offering, or takes money out of one.',
  'senior-review': 'It approves or clears a case that needs senior review.',
  'deposit-batch': 'It adds deposit addresses, or shortens the time in which they can be challenged.',
  distribution: 'It creates or cancels a distribution.',
  settlement: 'It executes a settlement.',
  settings: 'It weakens four eyes or screening, changes a vendor that is in use, or gives a group more roles.',
  control: 'It changes who controls the contracts.',
};

interface Scene {
  manager: EntityManager;
  issuerId: string;
  rules: FourEyesRules;
}

function mintedByToken(effects: Effect[]): Map<string, bigint> {
  const totals = new Map<string, bigint>();
  for (const { record } of effects.filter(({ kind }) => kind === 'mint')) {
    const symbol = record.subject.replace('token:', '');
    totals.set(symbol, (totals.get(symbol) ?? 0n) + parseAmount(detailOf(record, 'amount'), LIMIT_DECIMALS));
  }
  return totals;
}

/** Counts the mints as unapproved. If they have to wait, that is rolled back with them. */
async function mintNeeds({ manager, issuerId, rules }: Scene, effects: Effect[]): Promise<Need[]> {
  const needs: Need[] = [];
  for (const [symbol, units] of rules.actions.includes('mint') ? mintedByToken(effects) : []) {
    const amount = formatAmount(units, LIMIT_DECIMALS);
    const limit = formatAmount(mintLimit(rules, symbol), LIMIT_DECIMALS);
    const [counted] = await sql<{ earlier: string; isAbove: boolean }>(
      manager,
      `with added as (insert into unapproved_mint (issuer_id, token, amount) values ($1, $2, $3))
       select trim_scale(coalesce(sum(amount), 0)) as earlier, coalesce(sum(amount), 0) + $3 > $4 as "isAbove"
       from unapproved_mint where issuer_id = $1 and token = $2 and $5 > 0 and at > now() - make_interval(hours => $5)`,
      [issuerId, symbol, amount, limit, rules.mintWindowHours],
    );
    if (counted?.isAbove === false) continue;
    const others =
      counted?.earlier === '0'
        ? ''
        : ` with the ${counted?.earlier} minted unapproved in ${rules.mintWindowHours} hours`;
    needs.push({ action: 'mint', message: `It mints ${amount} ${symbol}, which${others} is above ${limit}.` });
  }
  return needs;
}

/** A recovery takes a blocked wallet's tokens to one that is not blocked. */
async function recoversBlockedWallet({ manager, issuerId }: Scene, effects: Effect[]): Promise<boolean> {
  const lost = effects.filter(({ kind }) => kind === 'recovery').map(({ record }) => detailOf(record, 'lost'));
  if (lost.length === 0) return false;
  const blocked = await sql(
    manager,
    `select from wallet where issuer_id = $1 and address = any($2) and blocked
     union all
     select from registry join chain_fact on scope = registry.id
     where issuer_id = $1 and kind = 'record' and subject = any($2) and (value -> 'blocked')::boolean`,
    [issuerId, lost],
  );
  return blocked.length > 0;
}

/**
 * Looks at a change that is about to commit.
 * @throws ApprovalNeeded
 */
export async function holdForApproval(
  manager: EntityManager,
  issuerId: string,
  records: readonly AuditRecord[],
): Promise<void> {
  const effects = effectsOf(records);
  if (effects.length === 0) return;
  const rules = await readRules(manager, issuerId);
  // The rules that are read here are already the changed ones.
  if (!rules.enabled && !records.some(({ action }) => action === 'four-eyes.weakened')) return;

  const scene = { manager, issuerId, rules };
  const guarded: EffectKind[] = [...rules.actions, 'settings', 'control'];
  const kinds = new Set(effects.map(({ kind }) => kind));
  if (await recoversBlockedWallet(scene, effects)) kinds.add('unblock');
  const needs = [
    ...[...kinds].flatMap((action) =>
      action !== 'mint' && guarded.includes(action) ? [{ action, message: MESSAGES[action] }] : [],
    ),
    ...(await mintNeeds(scene, effects)),
  ];
  if (needs.length === 0) return;
  const fingerprint = await fingerprintOf(manager, issuerId, effects);
  throw new ApprovalNeeded(
    needs,
    effects.map(({ record }) => record),
    fingerprint,
  );
}
