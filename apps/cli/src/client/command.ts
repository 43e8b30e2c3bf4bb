import { Command, InvalidArgumentError } from 'commander';
import { print, warn } from '../output';
import { CommandFailed, Exit, EXIT_CODES_HELP } from './exit';
import { findServer, type ServerOptions } from './find-server';
import { type Operation, Refusal, Server } from './server';
import { printable, table, withFlags, withProgress } from './terminal';

export interface ClientOptions extends ServerOptions {
  json?: boolean;
  /** Standard output is a file's content, so an error must stay out of it. */
  carriesData?: boolean;
}

/** The answer to a write that has to wait for a second person. */
export interface Proposed {
  proposal: { id: string; needs: { message: string }[] };
}

/** What a command works with. */
export class Client {
  readonly server: Server;
  private readonly asJson: boolean;

  constructor(options: ClientOptions) {
    this.server = new Server(findServer(options));
    this.asJson = options.json === true || !(process.stdout.isTTY || options.carriesData);
  }

  /** Prints the result once: for people on a terminal, and as JSON otherwise. */
  show(result: object, forPeople: () => string): void {
    print(this.asJson ? JSON.stringify(result, null, 2) : forPeople());
  }

  /** Waits for the chain, with progress. */
  follow({ id }: Operation, seconds: number): Promise<Operation> {
    return withProgress('Waiting for the chain', (say) =>
      this.server.follow(id, seconds, ({ transactions = [] }) => {
        const mined = transactions.filter(({ status }) => status === 'mined').length;
        say(`Waiting for the chain: ${mined} of ${transactions.length} transactions so far are mined`);
      }),
    );
  }

  /** Ends the command with its own exit code, so that a script does not take the write for done. */
  awaitApproval(answer: Proposed): never {
    const { id, needs } = answer.proposal;
    const why = needs.map(({ message }) => printable(message)).join(' ');
    this.show(answer, () => `Nothing is done until a second person approves proposal ${id}. ${why}`);
    throw new CommandFailed(Exit.proposed);
  }

  showRefusal({ problem }: Refusal): void {
    const { errors = [], detail } = problem;
    if (this.asJson) print(JSON.stringify(problem, null, 2));
    else if (errors[0] && errors.length > 1)
      process.stderr.write(`${withFlags(table(Object.keys(errors[0]), errors))}\n\n`);
    warn(withFlags(printable(detail)));
  }
}

/** Ends the command with `Exit.chain` unless the operation is confirmed. */
export function requireConfirmed({ id, status, failure }: Operation): void {
  if (status === 'confirmed') return;
  const outcome = failure
    ? `failed: ${printable(failure.message)}`
    : `is still ${status}; it goes on without this command`;
  throw new CommandFailed(Exit.chain, `Operation ${id} ${outcome}`);
}

export function parseSeconds(text: string): number {
  if (!/^[1-9]\d{0,5}$/.test(text)) throw new InvalidArgumentError('It must be a whole number of seconds.');
  return Number(text);
}

export function exitWithUsage({ exitCode }: { exitCode: number }): never {
  throw new CommandFailed(exitCode === 0 ? Exit.ok : Exit.usage);
}

/** A command that calls the API, with the flags, the help and the exit codes that all of them share. */
export function clientCommand(name: string, examples: string[]): Command {
  const command = new Command(name)
    .optionsGroup('Server and output:')
    .option('--url <url>', 'the server, instead of a running `gatehouse dev` (or GATEHOUSE_URL)')
    .option('--key <key>', 'the API key (or GATEHOUSE_API_KEY, which other users cannot see)')
    .option('--data-dir <dir>', 'the data directory of the `gatehouse dev` to use')
    .option('--json', 'print JSON on a terminal too')
    .optionsGroup('Options:');
  return command
    .addHelpText('after', `\nExamples:\n${examples.map((line) => `  ${line}`).join('\n')}\n\n${EXIT_CODES_HELP}`)
    .showHelpAfterError('Add --help for the flags and some examples.')
    .exitOverride(exitWithUsage);
}

/** Runs a command's work, and prints a refusal of the API in the form that was asked for. */
export async function withClient(options: ClientOptions, work: (client: Client) => Promise<void>): Promise<void> {
  const client = new Client(options);
  try {
    await work(client);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    client.showRefusal(error);
    throw new CommandFailed(error.exitCode);
  }
}
