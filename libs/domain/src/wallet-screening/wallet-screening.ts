import { Injectable } from '@nestjs/common';
import { fingerprintOf, type Transfer } from '@gatehouse/providers';
import { type ListedWallet, ListLookup, type ListStamp, type WalletLookup } from '../lists';
import { Opinions, type Questions, type ScreeningOptions } from './opinions';
import { type Opinion, type Verdict, verdictOf } from './scoring';

interface Screening extends Verdict {
  providers: Opinion[];
  hits: ListedWallet[];
  /** The versions that were read. */
  lists: ListStamp[];
  /** Why a source could not answer. */
  problems: string[];
}

export type WalletResult = Screening & { address: string };
export type TransferResult = Screening & { hash: string };

function screeningOf({ lists, problems }: WalletLookup, items: WalletLookup['items'], providers: Opinion[]): Screening {
  const hits = items.flatMap((item) => item.hits);
  const isClear = items.every(({ outcome }) => outcome === 'clear');
  const withoutHit = lists.length === 0 ? 'none' : isClear ? 'clear' : 'unknown';
  const verdict = verdictOf(hits.length > 0 ? 'hit' : withoutHit, providers);
  // An issuer whose vendors answer need not have lists.
  const ofLists = lists.length === 0 && verdict.score !== null ? [] : problems;
  return {
    ...verdict,
    providers,
    hits,
    lists,
    problems: [...ofLists, ...providers.flatMap(({ error }) => error?.message ?? [])],
  };
}

/** A vendor's score of a transfer does not say whether the other party is sanctioned, so it must answer both. */
function withCounterparty(ofTransfer: Opinion, ofWallet: Opinion | undefined): Opinion {
  const sanctioned = ofWallet?.sanctioned ?? false;
  const error = ofTransfer.error ?? ofWallet?.error ?? null;
  return { ...ofTransfer, sanctioned, ...(error && { status: 'failed', score: null, error }) };
}

/**
 * Judges wallets and transfers by the lists and the issuer's vendors. The lists are read last and never cached, so a
 * listing counts from the moment that it is loaded. Vendors may take long: call this outside any transaction.
 */
@Injectable()
export class WalletScreening {
  constructor(
    private readonly opinions: Opinions,
    private readonly lookup: ListLookup,
  ) {}

  /** `addresses` are in EIP-55, and the results in their order. */
  async screen(issuerId: string, addresses: string[], options: ScreeningOptions = {}): Promise<WalletResult[]> {
    const questions: Questions = new Map();
    for (const address of addresses) questions.set(address, (vendor) => vendor.screenWallet(address));
    const opinionsOf = await this.opinions.gather(issuerId, questions, options);
    const found = await this.lookup.wallets(issuerId, addresses);
    return found.items.map((item) => ({
      address: item.address,
      ...screeningOf(found, [item], opinionsOf(item.address)),
    }));
  }

  async screenTransfer(issuerId: string, transfer: Transfer, options: ScreeningOptions = {}): Promise<TransferResult> {
    const { chain, hash, direction, from, to, asset, amount, account } = transfer;
    const subject = fingerprintOf(chain, hash, direction, from, to, asset, amount, account);
    const counterparty = direction === 'received' ? from : to;
    const questions: Questions = new Map();
    questions.set(subject, (vendor) => vendor.screenTransfer(transfer));
    questions.set(counterparty, (vendor) => vendor.screenWallet(counterparty));
    const opinionsOf = await this.opinions.gather(issuerId, questions, options);
    const providers = opinionsOf(subject).map((opinion, index) =>
      withCounterparty(opinion, opinionsOf(counterparty)[index]),
    );
    const found = await this.lookup.wallets(issuerId, [...new Set([from, to])]);
    return { hash, ...screeningOf(found, found.items, providers) };
  }
}
