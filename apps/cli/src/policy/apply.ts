import { createInterface } from 'node:readline';
import type { ImpactView } from '@gatehouse/domain/impact';
import type { ActivationView, DraftView } from '@gatehouse/domain/policies';
import { type Client, requireConfirmed } from '../client/command';
import { CommandFailed, Exit } from '../client/exit';
import type { Operation } from '../client/server';
import { printable } from '../client/terminal';
import {
  askImpact,
  describeDiff,
  describeImpact,
  describeWarnings,
  paragraphs,
  policiesPath,
  review,
  type Reviewed,
} from './review';

export interface ApplyOptions {
  token: string;
  /** RFC 3339. */
  at?: string;
  yes?: boolean;
  dryRun?: boolean;
  impact: boolean;
  wait?: boolean;
  timeout: number;
}

interface Outcome extends Partial<Omit<ActivationView, 'status'>> {
  status: ActivationView['status'] | 'unchanged' | 'not-applied' | 'awaiting-approval';
  operation?: Operation;
  proposal?: { id: string };
}

/** Ctrl-C and the end of input are a no. */
function confirm(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  return new Promise((resolve) => {
    terminal.once('close', () => resolve(false));
    terminal.question(`${question} [y/N] `, (answer) => {
      resolve(/^y(es)?$/i.test(answer.trim()));
      terminal.close();
    });
  });
}

/** Each write names the state that was reviewed, so what anyone has done since stops it. */
async function activate(client: Client, reviewed: Reviewed, { token, at }: ApplyOptions): Promise<Outcome> {
  let { sameAs: version, etag } = reviewed;
  const headers = (): Record<string, string> => (etag === null ? {} : { 'if-match': etag });
  if (version === null) {
    const call = { body: reviewed.policy, headers: headers() };
    const draft = await client.server.tagged<DraftView>('POST', policiesPath(token), call);
    [version, etag] = [draft.answer.version, draft.etag];
  }
  const path = `${policiesPath(token)}/${version}/activate`;
  return { version, ...(await client.server.json<Outcome>('POST', path, { body: { at }, headers: headers() })) };
}

function describeOutcome({ status, version, schedule, operation, proposal, warnings = [] }: Outcome): string {
  const summary = {
    unchanged: `The file means the same as the active version ${version}. Nothing was changed.`,
    'not-applied': 'Nothing was changed.',
    active: `Version ${version} is active.`,
    scheduled: `Version ${version} will be activated at ${schedule?.at} (schedule ${schedule?.id}).`,
    'awaiting-approval': `Version ${version} is not active yet: a second person must approve proposal ${proposal?.id}.`,
  }[status];
  const notes = warnings.map(({ path, message }) => `Warning: ${path} ${printable(message)}.`);
  return [summary, ...notes, ...(operation ? [`Operation ${operation.id} is ${operation.status}.`] : [])].join('\n');
}

export async function applyPolicy(client: Client, path: string, options: ApplyOptions): Promise<void> {
  const { token, at, yes, dryRun, wait, timeout } = options;
  const reviewed = await review(client, token, path);
  const { diff, warnings } = reviewed;
  let impact: ImpactView | null = null;
  const finish = (outcome: Outcome): void => {
    const all = [...warnings, ...(outcome.warnings ?? [])];
    client.show({ ...outcome, warnings: all, diff, impact }, () => describeOutcome(outcome));
  };
  if (diff.identical) return finish({ status: 'unchanged', version: diff.from ?? undefined });

  if (options.impact) impact = await askImpact(client, token, reviewed);
  const preview = paragraphs(describeDiff(diff), describeWarnings(warnings), impact ? describeImpact(impact) : false);
  // On standard error, so that the log of a script has it too.
  process.stderr.write(`${preview}\n\n`);
  if (dryRun) return finish({ status: 'not-applied' });
  const canAsk = process.stdin.isTTY && process.stderr.isTTY && path !== '-';
  if (!yes && !(canAsk && (await confirm(`Activate it for ${printable(token)}${at ? ` at ${at}` : ''}?`)))) {
    finish({ status: 'not-applied' });
    if (canAsk) throw new CommandFailed(Exit.unapplied);
    throw new CommandFailed(Exit.usage, 'There is no terminal to ask on. Pass --yes to apply it.');
  }

  const outcome = await activate(client, reviewed, options);
  try {
    if (wait && outcome.operation) outcome.operation = await client.follow(outcome.operation, timeout);
  } finally {
    finish(outcome);
  }
  if (wait && outcome.operation) requireConfirmed(outcome.operation);
  if (outcome.status === 'awaiting-approval') throw new CommandFailed(Exit.proposed);
}
