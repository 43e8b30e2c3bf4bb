import { WHOLE } from '@gatehouse/modules';

/** Shares of `WHOLE`, in decimal text. An investor's own rate goes before its country's, and that before the rest's. */
export interface TaxRates {
  /** By the investor's number. */
  investors: Record<string, string>;
  countries: Record<string, string>;
  others: string;
}

export interface Holding {
  investorId: string | null;
  country: string | null;
  balance: string;
  excluded: boolean;
}

export interface Apportioned {
  gross: bigint;
  taxRate: bigint;
  tax: bigint;
}

/** Divides an amount among holdings, one at a time. Shares and tax round down, so `net + tax + dust` is the amount. */
export class Apportionment {
  net = 0n;
  tax = 0n;
  /** How many holdings get something. */
  payableShares = 0;

  /** @param entitledSupply The sum of the holdings that are not excluded. */
  constructor(
    private readonly amount: bigint,
    readonly entitledSupply: bigint,
    private readonly rates: TaxRates,
  ) {}

  get dust(): bigint {
    return this.amount - this.net - this.tax;
  }

  add({ investorId, country, balance, excluded }: Holding): Apportioned {
    if (excluded) return { gross: 0n, taxRate: 0n, tax: 0n };
    const { investors, countries, others } = this.rates;
    const taxRate = BigInt(investors[investorId ?? ''] ?? countries[country ?? ''] ?? others);
    const gross = (this.amount * BigInt(balance)) / this.entitledSupply;
    const tax = (gross * taxRate) / WHOLE;
    this.net += gross - tax;
    this.tax += tax;
    if (gross > tax) this.payableShares += 1;
    return { gross, taxRate, tax };
  }
}
