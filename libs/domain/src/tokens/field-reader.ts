import { InvalidValue, parseAmount } from '@gatehouse/modules';
import { type FieldFault, invalidInput } from '../common';

/** Reads the fields of a request that only its token can judge, and keeps every fault. */
export class FieldReader {
  constructor(
    private readonly decimals: number,
    private readonly prefix = '',
    private readonly faults: FieldFault[] = [],
  ) {}

  /** A reader for a part of the request, such as `checks[3].`, that shares this one's faults. */
  within(prefix: string): FieldReader {
    return new FieldReader(this.decimals, this.prefix + prefix, this.faults);
  }

  /** A bad amount gives a stand-in that raises no further fault, so call `throwIfFaulty` before using it. */
  amount(path: string, text: string, decimals: number = this.decimals): bigint {
    try {
      return parseAmount(text, decimals);
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      this.fault(path, error.message);
      return 1n;
    }
  }

  positiveAmount(path: string, text: string, decimals: number = this.decimals): bigint {
    const units = this.amount(path, text, decimals);
    if (units === 0n) this.fault(path, 'must be above zero');
    return units;
  }

  fault(path: string, message: string): void {
    this.faults.push({ path: this.prefix + path, message });
  }

  throwIfFaulty(): void {
    if (this.faults.length > 0) throw invalidInput(this.faults);
  }
}

/** The base units of a request's one field `amount`. */
export function readAmount(text: string, decimals: number): bigint {
  const fields = new FieldReader(decimals);
  const units = fields.amount('amount', text);
  fields.throwIfFaulty();
  return units;
}
