import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { countryCode } from '@gatehouse/modules';
import { DataSource } from 'typeorm';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, conflict, type FieldFault } from '../common';
import { sql } from '../database';
import { groupBy } from '../drift';
import { type InvestorWrite, type Outcome, readInvestors, saveInvestors } from '../investors';
import { Networks } from '../networks';
import { findToken, tokenSubject } from '../tokens';
import { readAttached } from './attached-token';
import { type Registration, registrationsOf, storedWallets, verifiedAmong } from './former-registry';

export interface InvestorImport {
  /** With it, new investors whom the former registry verifies get KYC until then. */
  kycExpiresAt?: number;
  kycLevel?: number;
  fromBlock?: number;
  dryRun?: boolean;
}

export interface InvestorImportView extends Record<Outcome | 'skipped', number> {
  /** The `fromBlock` of the next request, where one could not read all logs. */
  nextBlock: number | null;
  warnings: FieldFault[];
}

const MOST_WARNINGS = 1000;

/** Takes over the wallets and countries of an ERC-3643 token's former identity registry. */
export class ImportInvestors extends Command<Accepted<InvestorImportView>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly options: InvestorImport,
  ) {
    super();
  }
}

/** The wallets of one ONCHAINID. */
type Identity = [Registration, ...Registration[]];

@CommandHandler(ImportInvestors)
export class ImportInvestorsHandler implements ICommandHandler<ImportInvestors> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
  ) {}

  async execute({ actor, symbol, options }: ImportInvestors): Promise<Accepted<InvestorImportView>> {
    const { manager } = this.dataSource;
    const token = await readAttached(manager, (await findToken(manager, actor.issuerId, symbol)).id);
    const address = token.details.formerRegistry;
    if (address === undefined) {
      throw conflict(
        'no-identity-registry',
        `${symbol} is not an attached ERC-3643 token, so it has no investors to import.`,
      );
    }
    const client = this.networks.client(token.network);
    const registry = {
      client,
      address,
      operator: await this.networks.operatorOf(token.network),
      block: (await client.head()).number,
    };
    const { wallets, nextBlock } = await storedWallets(registry, options.fromBlock);
    const identities = [...groupBy(await registrationsOf(registry, wallets), ({ identity }) => identity).values()];
    const toVerify = options.kycExpiresAt === undefined ? [] : identities.map(([{ wallet }]) => wallet);
    const verified = await verifiedAmong(registry, toVerify);

    return this.changes.run(actor, async (change) => {
      const warnings: FieldFault[] = [];
      const writes = await planWrites(change, identities, verified, options, warnings);
      const { faults } = await saveInvestors(change, writes, { dryRun: true });
      for (const { index, field, wallet, message } of faults) {
        warnings.push({ path: writes[index]?.ref ?? '', message: `was skipped: ${wallet ?? field} ${message}` });
      }
      const faulty = new Set(faults.map(({ index }) => index));
      const sound = writes.filter((_, index) => !faulty.has(index));
      const { results } = await saveInvestors(change, sound, { dryRun: options.dryRun, bulk: true });

      const counts = { created: 0, updated: 0, unchanged: 0, skipped: identities.length - sound.length };
      for (const { outcome } of results) counts[outcome] += 1;
      if (!options.dryRun && counts.created + counts.updated > 0) {
        change.auditFirst('token.investors-imported', tokenSubject(token), { registry: address, ...counts });
      }
      return { ...counts, nextBlock, warnings: warnings.slice(0, MOST_WARNINGS) };
    });
  }
}

/** What the issuer has entered itself stands: an investor that exists gains wallets, and a country if it has none. */
async function planWrites(
  { manager, issuerId }: Change,
  identities: Identity[],
  verified: Set<string>,
  { kycExpiresAt, kycLevel = 1 }: InvestorImport,
  warnings: FieldFault[],
): Promise<InvestorWrite[]> {
  const links = await sql<{ address: string; ref: string }>(
    manager,
    'select address, ref from wallet join investor on investor.id = investor_id where wallet.issuer_id = $1 and address = any($2)',
    [issuerId, identities.flat().map(({ wallet }) => wallet)],
  );
  const refOfWallet = new Map(links.map(({ address, ref }) => [address, ref]));
  const refOf = (own: Identity): string =>
    own.map(({ wallet }) => refOfWallet.get(wallet)).find(Boolean) ?? own[0].identity.toLowerCase();
  const known = await readInvestors(manager, issuerId, identities.map(refOf));

  return identities.map((own) => {
    const ref = refOf(own);
    const existing = known.get(ref);
    const numbers = [...new Set(own.map(({ country }) => country))];
    const country = numbers.length === 1 ? countryCode(own[0].country) : null;
    if (country === null && !existing?.country) {
      const why = numbers.length === 1 ? 'which is no ISO 3166 number' : 'for its several wallets';
      warnings.push({ path: ref, message: `has no country: the registry gives ${numbers.join(' and ')}, ${why}` });
    } else if (country !== null && existing?.country && existing.country !== country) {
      warnings.push({
        path: ref,
        message: `keeps its country ${existing.country}, though the registry gives ${country}`,
      });
    }
    const facts = {
      ...(country !== null && !existing?.country && { country }),
      ...(!existing && verified.has(own[0].wallet) && { kycLevel, kycExpiresAt }),
    };
    return {
      ref,
      facts,
      addWallets: own.map(({ wallet }) => wallet).filter((wallet) => refOfWallet.get(wallet) !== ref),
    };
  });
}
