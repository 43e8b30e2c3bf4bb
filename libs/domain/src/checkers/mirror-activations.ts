import { Injectable, type OnModuleInit } from '@nestjs/common';
import type { Policy } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import type { Change } from '../changes';
import { Networks } from '../networks';
import { type ActivationHook, ActivationHooks } from '../policies';
import type { TokenRef } from '../tokens';
import { type Checker, readCheckers, writeOf } from './checker';
import { outsideContractsOf, requireCode } from './outside-contracts';

function followersOf(manager: EntityManager, token: TokenRef): Promise<Checker[]> {
  return readCheckers(manager, `token_id = $1 and mirror and status = 'following'`, [token.id]);
}

/** Takes a token's mirrors along with each activation, in the same operation. */
@Injectable()
export class MirrorActivations implements ActivationHook, OnModuleInit {
  constructor(
    private readonly hooks: ActivationHooks,
    private readonly networks: Networks,
  ) {}

  onModuleInit(): void {
    this.hooks.add(this);
  }

  async vet(manager: EntityManager, token: TokenRef, policy: Policy): Promise<void> {
    const references = outsideContractsOf(policy);
    if (references.length === 0) return;
    const names = (await followersOf(manager, token)).map(({ network }) => network);
    await requireCode(this.networks, names, references, 'This policy');
  }

  async activated(change: Change, token: TokenRef): Promise<void> {
    for (const mirror of await followersOf(change.manager, token))
      await change.enqueue([writeOf(mirror)], mirror.registryId);
  }
}
