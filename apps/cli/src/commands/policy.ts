import { Command, InvalidArgumentError } from 'commander';
import { clientCommand, type ClientOptions, exitWithUsage, parseSeconds, withClient } from '../client/command';
import { CommandFailed, Exit } from '../client/exit';
import { type ApplyOptions, applyPolicy } from '../policy/apply';
import { askImpact, describeDiff, describeImpact, describeWarnings, paragraphs, review } from '../policy/review';

interface FileOptions extends ClientOptions {
  token: string;
}

function fileCommand(name: string, examples: string[]): Command {
  return clientCommand(name, examples)
    .argument('<file>', 'the policy in JSON or YAML, or - for standard input')
    .requiredOption('--token <symbol>', 'the token whose policy it is');
}

function parseVersion(text: string): string {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('It must be the number of a version.');
  return text;
}

const validate = fileCommand('validate', [
  'gatehouse policy validate policy.yaml --token ACME',
  'gatehouse policy validate policy.json --token ACME --strict',
])
  .description("list a policy's faults and warnings; stores nothing")
  .option('--strict', 'exit with 3 for warnings too')
  .action((path: string, options: FileOptions & { strict?: boolean }) =>
    withClient(options, async (client) => {
      const { warnings } = await review(client, options.token, path);
      client.show({ valid: true, warnings }, () => paragraphs(describeWarnings(warnings), 'The policy is valid.'));
      if (options.strict && warnings.length > 0) throw new CommandFailed(Exit.refused, '--strict allows no warnings.');
    }),
  );

const diff = fileCommand('diff', [
  'gatehouse policy diff policy.yaml --token ACME --impact',
  'gatehouse policy diff policy.yaml --token ACME --from 3',
  'gatehouse policy diff policy.yaml --token ACME --exit-code || echo "not what is active"',
])
  .description('compare a policy with the active version; stores nothing')
  .option('--from <version>', 'compare with this version instead', parseVersion)
  .option('--impact', 'also show whom it would hit, compared with the active version')
  .option('--exit-code', 'exit with 7 if they differ')
  .action((path: string, options: FileOptions & { from?: string; impact?: boolean; exitCode?: boolean }) =>
    withClient(options, async (client) => {
      const reviewed = await review(client, options.token, path, options.from);
      const { warnings } = reviewed;
      const impact = options.impact ? await askImpact(client, options.token, reviewed) : undefined;
      client.show({ ...reviewed.diff, warnings, impact }, () =>
        paragraphs(describeDiff(reviewed.diff), describeWarnings(warnings), impact && describeImpact(impact)),
      );
      if (options.exitCode && !reviewed.diff.identical) throw new CommandFailed(Exit.unapplied);
    }),
  );

const apply = fileCommand('apply', [
  'gatehouse policy apply policy.yaml --token ACME',
  'gatehouse policy apply policy.yaml --token ACME --yes --wait',
  'gatehouse policy apply policy.yaml --token ACME --at 2040-01-01T09:00:00Z',
])
  .description('show the diff and the impact, ask, and then make the policy the active one')
  .option('-y, --yes', 'do not ask; needed where there is no terminal')
  .option('--dry-run', 'show the diff and the impact, and change nothing')
  .option('--at <time>', 'activate it at this time, and not now')
  .option('--no-impact', 'skip the impact, as when the ledger cannot be read')
  .option('--wait', 'wait until it is on chain')
  .option('--timeout <seconds>', 'how long --wait waits', parseSeconds, 600)
  .action(async (path: string, options: ClientOptions & ApplyOptions) => {
    const at = options.at === undefined ? undefined : (await import('../policy/time.js')).checkedTime(options.at);
    await withClient(options, (client) => applyPolicy(client, path, { ...options, at }));
  });

export const policyCommand = new Command('policy')
  .description('validate, compare and apply a policy that is kept in a file')
  .addCommand(validate)
  .addCommand(diff)
  .addCommand(apply)
  .addHelpText('after', '\nExample:\n  gatehouse policy apply policy.yaml --token ACME')
  .exitOverride(exitWithUsage);
