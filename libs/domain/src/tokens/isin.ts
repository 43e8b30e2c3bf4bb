import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { InvalidValue } from '@gatehouse/modules';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { tokenSubject } from './token-ref';
import { Token } from './token.entity';
import { readToken, type TokenView } from './tokens.queries';

export const ISIN_PATTERN = /^[A-Z]{2}[A-Z0-9]{9}\d$/;

/** ISO 6166: letters count from 10, and the resulting digits pass Luhn's test. */
function checkDigitOf(body: string): number {
  const digits = [...body].flatMap((character) => [...String(parseInt(character, 36))]).reverse();
  const weighted = digits.map((digit, place) => Number(digit) * (place % 2 === 0 ? 2 : 1));
  return (10 - (weighted.reduce((total, value) => total + (value > 9 ? value - 9 : value), 0) % 10)) % 10;
}

export function parseIsin(value: unknown): string {
  if (typeof value !== 'string' || !ISIN_PATTERN.test(value)) {
    throw new InvalidValue('must be two capitals, nine capitals or digits, and a check digit');
  }
  // The right digit is not told: it would make a mistyped number pass.
  if (checkDigitOf(value.slice(0, -1)) !== Number(value.at(-1)))
    throw new InvalidValue('does not match its check digit');
  return value;
}

/** Null removes it, and undefined leaves it. */
export class SetIsin extends Command<TokenView> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly isin: string | null | undefined,
  ) {
    super();
  }
}

@CommandHandler(SetIsin)
export class SetIsinHandler implements ICommandHandler<SetIsin> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, isin }: SetIsin): Promise<TokenView> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const token = await readToken(manager, issuerId, symbol);
      if (isin === undefined || isin === token.isin) return token;
      await manager.update(Token, { issuerId, symbol }, { isin });
      change.audit('token.isin-set', tokenSubject(token), { isin, before: token.isin });
      return { ...token, isin };
    });
  }
}
