import { Injectable } from '@nestjs/common';
import type { Change } from '../changes';

/** Runs in the change that creates a token, after its audit entry. It throws to refuse the token. */
export type CreationGuard = (change: Change, symbol: string) => Promise<void>;

/** Lets other features have a say in which tokens are created. */
@Injectable()
export class CreationGuards {
  private readonly guards: CreationGuard[] = [];

  add(guard: CreationGuard): void {
    this.guards.push(guard);
  }

  async pass(change: Change, symbol: string): Promise<void> {
    for (const guard of this.guards) await guard(change, symbol);
  }
}
