import { isDeepStrictEqual } from 'node:util';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Inject } from '@nestjs/common';
import { kinship, LIVE_KEY, mayCall, type Principal, readGroups } from '../access';
import { type Change, Changes } from '../changes';
import { type Actor, conflict, type FieldFault, invalidInput } from '../common';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';
import { requireEligibleKind } from './propose';
import { type FourEyesRules, GUARDED_ACTIONS, readRules, weakens } from './rules';

export type ChangedRules = FourEyesRules & { warnings: FieldFault[] };

/** What is left out stays as it is. */
export class SetFourEyesRules extends Command<ChangedRules> {
  constructor(
    readonly actor: Actor,
    readonly principal: Principal,
    readonly rules: Partial<FourEyesRules>,
  ) {
    super();
  }
}

function warningsOf({ enabled, actions }: FourEyesRules): FieldFault[] {
  if (!enabled || !actions.includes('forced-transfer') || actions.includes('burn')) return [];
  return [{ path: 'actions', message: 'lacks burn, and a burn with a mint does what a forced transfer does' }];
}

async function requireKnownTokens({ manager, issuerId }: Change, rules: FourEyesRules): Promise<void> {
  const known = await sql<{ symbol: string }>(manager, 'select symbol from token where issuer_id = $1', [issuerId]);
  const faults = rules.mintsAboveByToken.flatMap(({ token }, index) =>
    known.some(({ symbol }) => symbol === token)
      ? []
      : [{ path: `mintsAboveByToken[${index}].token`, message: 'is not one of your tokens' }],
  );
  if (faults.length > 0) throw invalidInput(faults);
}

@CommandHandler(SetFourEyesRules)
export class SetFourEyesRulesHandler implements ICommandHandler<SetFourEyesRules> {
  constructor(
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ actor, principal, rules }: SetFourEyesRules): Promise<ChangedRules> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const before = await readRules(manager, issuerId);
      const merged = { ...before, ...rules };
      const after = {
        ...merged,
        actions: GUARDED_ACTIONS.filter((action) => merged.actions.includes(action)),
        mintsAboveByToken: merged.mintsAboveByToken.map(({ token, amount }) => ({ token, amount })),
      };
      if (!isDeepStrictEqual(before, after)) {
        await requireKnownTokens(change, after);
        // Neither step may leave an issuer where nobody could approve undoing it.
        if (after.enabled && !(before.enabled && before.signedInOnly)) requireEligibleKind(after, principal);
        if (after.enabled && !before.enabled) await this.requireTwoPeople(change);
        await sql(manager, 'update issuer set four_eyes = $2 where id = $1', [issuerId, after]);
        const action = weakens(before, after) ? 'four-eyes.weakened' : 'four-eyes.changed';
        change.audit(action, `issuer:${issuerId}`, { before, after });
      }
      return { ...after, warnings: warningsOf(after) };
    });
  }

  private async requireTwoPeople({ manager, issuerId }: Change): Promise<void> {
    const groups = this.settings.oidc ? await readGroups(manager, issuerId) : [];
    if (groups.some(({ roles }) => mayCall(roles, ['compliance']))) return;
    const keys = await sql<Pick<Principal, 'roles' | 'lineage'>>(
      manager,
      `select roles, lineage from api_key
       where issuer_id = $1 and ${LIVE_KEY} and token is null and roles && '{admin,compliance}'`,
      [issuerId],
    );
    const admins = keys.filter(({ roles }) => roles.includes('admin'));
    if (admins.some((admin) => keys.some((other) => !kinship(admin.lineage, other.lineage)))) return;
    throw conflict(
      'no-second-person',
      'Nobody could approve switching it off again. First make two keys for two people, one with the role admin and ' +
        'one with admin or compliance, neither made by the other. Or give a sign-in group one of those roles.',
    );
  }
}
