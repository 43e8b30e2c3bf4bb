import { Injectable } from '@nestjs/common';
import { type Hit, isSanctions, listedWalletFinding, nameHitFinding } from '../cases';
import { ListLookup } from '../lists';
import { MOST_HITS, NameScreener } from '../name-screening';
import { type WalletResult, WalletScreening } from '../wallet-screening';
import type { Risk, Screening } from './application';
import type { Dossier, NamedParty } from './dossier';
import { doubt, isDoubt, plainRisk } from './risks';
import { type Signal, tierOfScore } from './tier';

/** A debarment, a crime or a link to a listed party weighs as adverse media does. */
function codesOf({ topics }: Hit): Signal['code'][] {
  if (isSanctions(topics)) return ['possible-match'];
  return [...new Set(topics.map((topic) => (topic === 'pep' ? 'pep' : 'adverse-media')))];
}

function walletRisks({ address, outcome, score, listed, hits, providers, problems }: WalletResult): Risk[] {
  if (listed) {
    const byVendor = { list: 'wallet-vendors', owner: 'vendor', version: null, id: address, providers };
    const entries: Hit[] = hits.length > 0 ? hits : [{ ...byVendor, topics: ['sanction'], fingerprint: '' }];
    return entries.map((hit) => {
      const finding = listedWalletFinding(address, hit);
      return { ...finding, signals: [{ code: 'listed-wallet', message: finding.summary }] };
    });
  }
  const details = { wallet: address, score, providers };
  const risks =
    outcome === 'unknown'
      ? [doubt(`The wallet ${address} could not be screened. ${problems.join(' ')}`, [address], details)]
      : [];
  if (score === null || tierOfScore(score) === 'low') return risks;
  const signal: Signal = { code: 'wallet-score', score, message: `The wallet ${address} scores ${score}.` };
  // An approval holds while the score moves within its band.
  return [...risks, plainRisk(signal, [address, tierOfScore(score)], details)];
}

/** Asks the lists and the vendors about an applicant. Never call it in a transaction. */
@Injectable()
export class ApplicantScreener {
  constructor(
    private readonly lists: ListLookup,
    private readonly names: NameScreener,
    private readonly wallets: WalletScreening,
  ) {}

  async screen({ application: { issuerId, assessment }, names, wallets, basis }: Dossier): Promise<Screening> {
    // Read first: a list that changes during the screening then shows as changed since.
    const lists = await this.lists.stamps(issuerId);
    const risks: Risk[] = [];
    for (const named of names) risks.push(...(await this.nameRisks(issuerId, named)));
    // A second screening must not be answered from the cache of the first, unless it only fills that one's gaps.
    const fresh = assessment !== null && !assessment.screening.incomplete;
    risks.push(...(await this.wallets.screen(issuerId, wallets, { fresh })).flatMap(walletRisks));
    return { at: new Date().toJSON(), basis, lists, incomplete: risks.some(isDoubt), risks };
  }

  private async nameRisks(issuerId: string, { party, index }: NamedParty): Promise<Risk[]> {
    const { name, type, birthDate, country } = party;
    const { outcome, hits, problems } = await this.names.screen(issuerId, {
      name,
      type: type ?? undefined,
      birthDate: birthDate ?? undefined,
      country: country ?? undefined,
      limit: MOST_HITS,
    });
    const risks = hits.map((hit): Risk => {
      const finding = nameHitFinding(party, hit);
      return { ...finding, signals: codesOf(hit).map((code) => ({ code, party: index, message: finding.summary })) };
    });
    const causes = hits.length < MOST_HITS ? problems : [...problems, `It has ${MOST_HITS} hits or more.`];
    if (outcome !== 'unknown' && causes.length === 0) return risks;
    return [...risks, doubt(`"${name}" could not be screened in full. ${causes.join(' ')}`, ['screening', name])];
  }
}
