import { ROLE_IDS, roleName } from '@gatehouse/chain';
import { toBeHex } from 'ethers';
import { sql } from '../database';
import { readFactMap, readFacts } from '../ledger';
import { claimDifferences, readInvestors, sameFacts, wantedBlocked } from '../mirror';
import { type ChainWork, openWork } from '../operations';
import { type Difference, eachSuspect, type Examiner, type Site, subjectsOf } from './finding';

/** Everything in a wallet's record but its block. */
export const examineRecords: Examiner = async ({ manager, issuerId, registryId }, suspects) => {
  const wallets = subjectsOf(suspects);
  const records = await readFactMap(manager, registryId, 'record', wallets);
  const links = await sql<{ address: string; investorId: string; lost: boolean; unlinking: boolean }>(
    manager,
    `select address, investor_id as "investorId", replaced_by is not null as lost, unlinking from wallet
     where issuer_id = $1 and address = any($2) and investor_id is not null`,
    [issuerId, wallets],
  );
  const linkOf = new Map(links.map((link) => [link.address, link]));
  const investors = await readInvestors(manager, registryId, [...new Set(links.map(({ investorId }) => investorId))]);

  const differences = new Map<string, Difference>();
  for (const wallet of wallets) {
    const [link, actual] = [linkOf.get(wallet), records.get(wallet) ?? null];
    const facts = link && investors.get(link.investorId)?.facts;
    const holder = actual && actual.investor !== '0' ? actual.investor : undefined;
    if (holder === undefined && (!facts || link.unlinking)) continue;
    if (facts && actual?.lost === link.lost && (link.lost ? holder === facts.investor : sameFacts(facts, actual)))
      continue;

    const owners = new Set([holder, facts?.investor].filter((id) => id !== undefined));
    differences.set(wallet, {
      message: facts
        ? `The chain's record of ${wallet} is not that of its investor.`
        : `The chain links ${wallet} to an investor, and the database does not.`,
      wanted: facts ? { ...facts, lost: link.lost } : null,
      actual,
      repair: [...owners].map((investorId): ChainWork => ({ kind: 'investor', investorId, revokes: true })),
    });
  }
  return differences;
};

export const examineBlocks: Examiner = async ({ manager, issuerId, registryId }, suspects) => {
  const wallets = subjectsOf(suspects);
  const records = await readFactMap(manager, registryId, 'record', wallets);
  const wanted = await wantedBlocked(manager, issuerId, wallets);
  const lifts = await openWork(manager, { registryId, kinds: ['unblock'], subjects: wallets });
  const beingLifted = new Set(lifts.map(({ wallet }) => wallet));

  const differences = new Map<string, Difference>();
  for (const wallet of wallets) {
    const actual = records.get(wallet)?.blocked === true;
    if (actual === wanted.has(wallet) || (actual && beingLifted.has(wallet))) continue;
    differences.set(wallet, {
      message: actual
        ? `${wallet} is blocked on chain and not in the database. Block it to keep that, or unblock it to lift it.`
        : `${wallet} should be blocked, and is not on chain.`,
      wanted: !actual,
      actual,
      repair: actual ? [] : [{ kind: 'block', wallet }],
    });
  }
  return differences;
};

/** What the chain holds under a number that is no investor's has no effect, since no wallet keeps that number. */
export async function knownInvestors({ manager, issuerId }: Site, numbers: string[]): Promise<string[]> {
  const rows = await sql<{ id: string }>(manager, 'select id from investor where issuer_id = $1 and id = any($2)', [
    issuerId,
    numbers.filter((number) => BigInt(number) < 2n ** 63n),
  ]);
  return rows.map(({ id }) => id);
}

export const examineClaims: Examiner = async (site, suspects) => {
  const investors = await knownInvestors(site, subjectsOf(suspects));
  const differences = new Map<string, Difference>();
  for (const { investor: investorId } of await claimDifferences(site.manager, site.registryId, investors)) {
    differences.set(investorId, {
      message: "The chain's claims about this investor are not those in the database.",
      wanted: null,
      actual: null,
      repair: [{ kind: 'claims', investorId, revokes: true }],
    });
  }
  return differences;
};

/** The operator has its two roles, and may be the owner; anyone else has only the roles that they are trusted with. */
export const examineRoles = eachSuspect(async ({ manager, registryId, operator }, { subject: account }) => {
  const held = (await readFacts(manager, registryId, 'role', [account])).map(({ key }) => toBeHex(key, 32));
  const trusted = await sql<{ role: string }>(
    manager,
    'select role from trusted_role where registry_id = $1 and account = $2',
    [registryId, account],
  );
  const needed = account === operator ? [ROLE_IDS.OPERATOR_ROLE, ROLE_IDS.COMPLIANCE_ADMIN_ROLE] : [];
  const allowed = account === operator ? Object.values(ROLE_IDS) : trusted.map(({ role }) => role);
  const surplus = held.filter((role) => !allowed.includes(role));
  const lacking = needed.filter((role) => !held.includes(role));
  if (surplus.length + lacking.length === 0) return undefined;

  // Ownership cannot be revoked, only handed on.
  const revocable = surplus.filter((role) => role !== ROLE_IDS.DEFAULT_ADMIN_ROLE);
  const changes = [...revocable, ...lacking].map((role): ChainWork => ({
    kind: 'role',
    wallet: account,
    role,
    granted: lacking.includes(role),
  }));
  return {
    message:
      lacking.length > 0
        ? `The operator ${account} has lost ${lacking.map(roleName).join(' and ')}.`
        : `${account} has ${surplus.map(roleName).join(' and ')}, which the issuer did not give it here.`,
    wanted: [...held.filter((role) => allowed.includes(role)), ...lacking].map(roleName),
    actual: held.map(roleName),
    repair: changes,
  };
});
