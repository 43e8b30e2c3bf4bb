import { Injectable } from '@nestjs/common';
import type { Policy } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import type { Change } from '../changes';
import type { TokenRef } from '../tokens';

/** A feature's part in activations. Both run in the activation's transaction. */
export interface ActivationHook {
  /** Throws a DomainError to refuse the policy: when it is scheduled, and when it is to become active. */
  vet(manager: EntityManager, token: TokenRef, policy: Policy): Promise<void>;
  activated(change: Change, token: TokenRef): Promise<void>;
}

/** A feature adds its hook when its module starts, in the API and in the worker alike. */
@Injectable()
export class ActivationHooks implements ActivationHook {
  private readonly hooks: ActivationHook[] = [];

  add(hook: ActivationHook): void {
    this.hooks.push(hook);
  }

  async vet(manager: EntityManager, token: TokenRef, policy: Policy): Promise<void> {
    for (const hook of this.hooks) await hook.vet(manager, token, policy);
  }

  async activated(change: Change, token: TokenRef): Promise<void> {
    for (const hook of this.hooks) await hook.activated(change, token);
  }
}
