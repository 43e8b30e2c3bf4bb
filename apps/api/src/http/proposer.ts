import { Injectable } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import type { Actor } from '@gatehouse/domain/common';
import { ApprovalNeeded, AWAITING_APPROVAL, Propose, type Proposed } from '@gatehouse/domain/four-eyes';
import type { FastifyRequest } from 'fastify';
import { tokenOf } from './authorize';
import { callerOf, principalOf, stateOf } from './request-state';
import type { RouteOptions } from './route';

export function isProposed(answer: unknown): answer is Proposed {
  return (answer as Partial<Proposed> | null | undefined)?.status === AWAITING_APPROVAL;
}

/** Turns a request whose change has to wait for a second person into a proposal. */
@Injectable()
export class Proposer {
  constructor(private readonly commands: CommandBus) {}

  /** `body` is as it was sent, before validation. */
  async run(
    request: FastifyRequest,
    route: RouteOptions,
    body: unknown,
    handle: () => Promise<unknown>,
  ): Promise<unknown> {
    try {
      return await handle();
    } catch (error) {
      if (!(error instanceof ApprovalNeeded) || route.roles === 'public') throw error;
      const { method, url, headers } = request;
      const held = {
        method,
        url,
        body,
        ifMatch: headers['if-match'],
        file: stateOf(request).files?.[0],
        roles: route.roles,
        secretFields: route.secretFields ?? [],
        token: tokenOf(request, route),
      };
      return this.commands.execute(new Propose(callerOf(request) as Actor, principalOf(request), held, error));
    }
  }
}
