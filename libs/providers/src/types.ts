export type PartyType = 'person' | 'organization';

export interface NameQuery {
  name: string;
  type?: PartyType;
  /** A year, a month or a day: `1975`, `1975-04` or `1975-04-21`. */
  birthDate?: string;
  /** ISO 3166 alpha-2. */
  country?: string;
}

export type Topic = 'sanction' | 'pep' | 'adverse-media' | 'other';

export interface VendorNameHit {
  id: string;
  name: string;
  /** The name or alias that matched, where the vendor says which. */
  matchedName: string;
  /** From 0 to 1. */
  score: number;
  explanation: string;
  /** Never empty. */
  topics: Topic[];
  nativeTopics: string[];
  sources: string[];
  /** The ids of entries that the vendor has merged into this one. */
  formerIds: string[];
  /** Changes when the vendor's entry does. */
  fingerprint: string;
}

export interface NameVendor {
  /** No hits means that the vendor looked and found nobody. Anything less is a `VendorError`. */
  screenName(query: NameQuery): Promise<VendorNameHit[]>;
}

export interface Applicant extends NameQuery {
  /** Ours, and the vendor keeps it: it must say nothing about the applicant. */
  externalId: string;
  /** Without these two, the last word of `name` is taken for the last name. */
  firstName?: string;
  lastName?: string;
  email?: string;
}

export interface StartedVerification {
  id: string;
  /** Where the applicant shows their documents. */
  url: string;
}

export interface Verification {
  /** `retry`: the applicant may submit again. `review`: the vendor has not decided, and a person must. */
  status: 'pending' | 'approved' | 'retry' | 'review' | 'rejected';
  /** The verdict in the vendor's words. */
  native: string;
  reasons: string[];
  /** What the vendor read from the documents. */
  person?: Partial<Omit<NameQuery, 'type'>>;
}

/** A prompt to read a verification again. It has no verdict, since an old one can arrive after a newer. */
export interface IdentityEvent {
  verificationId: string;
  externalId?: string;
  type: string;
  occurredAt: Date | null;
}

export interface SignedRequest {
  bytes: Buffer;
  /** By lower-case name. */
  headers: Readonly<Record<string, string | string[] | undefined>>;
}

export interface IdentityVendor {
  startVerification(applicant: Applicant): Promise<StartedVerification>;
  readVerification(id: string): Promise<Verification>;
  /**
   * Null for a genuine event that concerns no verification.
   * @throws WebhookRefused
   */
  readWebhook(request: SignedRequest): IdentityEvent | null;
}

export interface Risk {
  /** From 0 to 100. Null where the vendor has not seen the wallet or the transaction on chain. */
  score: number | null;
  /** The wallet itself is under sanctions. Exposure to one that is does not count. */
  sanctioned: boolean;
  /** The verdict in the vendor's words. */
  native: string;
  categories: string[];
}

export const CHAINS = ['ethereum', 'arbitrum', 'base', 'optimism', 'polygon'] as const;
export type Chain = (typeof CHAINS)[number];

export interface Transfer {
  chain: Chain;
  hash: string;
  /** Seen from the issuer: the source of what it received is judged, and the destination of what it sent. */
  direction: 'received' | 'sent';
  from: string;
  to: string;
  /** The asset's symbol. */
  asset: string;
  amount: string;
  at: Date;
  /** The account under which the vendor files the transfer. */
  account: string;
}

export interface WalletVendor {
  screenWallet(address: string): Promise<Risk>;
  screenTransfer(transfer: Transfer): Promise<Risk>;
}
