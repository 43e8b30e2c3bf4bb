import type { CheckView } from '@gatehouse/domain/checks';
import { Option } from 'commander';
import { type Client, clientCommand, type ClientOptions, withClient } from '../client/command';
import { CommandFailed, Exit } from '../client/exit';
import { printable, table } from '../client/terminal';

interface CheckOptions extends ClientOptions {
  token: string;
  from?: string;
  to: string;
  amount: string;
  spender?: string;
  mint?: boolean;
  at?: string;
}

/** An investor's ref stands for their wallet, where they have exactly one: a guess could give the wrong verdict. */
async function walletOf({ server }: Client, party: string | undefined): Promise<string | undefined> {
  if (party === undefined || /^0x/i.test(party)) return party;
  if (/^\.{0,2}$/.test(party)) throw new CommandFailed(Exit.usage, `"${party}" is neither a wallet nor a ref.`);
  const path = `/v1/investors/${encodeURIComponent(party)}`;
  const { wallets, lostWallets } = await server.json<Record<'wallets' | 'lostWallets', string[]>>('GET', path);
  const usable = wallets.filter((wallet) => !lostWallets.includes(wallet));
  if (usable.length === 1) return usable[0];
  const choice = usable.length > 0 ? `several wallets. Name one: ${usable.join(', ')}` : 'no wallet.';
  throw new CommandFailed(Exit.usage, `${printable(party)} has ${choice}`);
}

function describe({ allowed, reasons, maxAmount, allowedFrom, policyVersion, block, at, inSync }: CheckView): string {
  return [
    allowed ? 'Allowed.' : `Refused.\n\n${table(['code', 'rule', 'party', 'message'], reasons)}\n`,
    `The most that could move: ${maxAmount ?? 'no limit'}`,
    allowedFrom && `It would pass from ${allowedFrom}`,
    `Judged by ${policyVersion === null ? 'no policy' : `policy version ${policyVersion}`} at ${at}, on block ${block}`,
    !inSync && 'The chain has not caught up with all changes, and may judge otherwise.',
  ]
    .filter(Boolean)
    .join('\n');
}

export const checkCommand = clientCommand('check', [
  'gatehouse check --token ACME --from alice --to bob --amount 100',
  'gatehouse check --token ACME --mint --to 0x90F79bf6EB2c4f870365E785982E1f101E93b906 --amount 5',
  'gatehouse check --token ACME --from alice --to bob --amount 100 --at 2040-06-01 --json',
])
  .description('ask whether a transfer or a mint would pass; exits with 0 only if it would')
  .requiredOption('--token <symbol>', 'the token')
  .option('--from <party>', "the sender: a wallet, or an investor's ref")
  .requiredOption('--to <party>', 'the receiver, likewise')
  .requiredOption('--amount <amount>', 'in token units, such as 12.5')
  .option('--spender <party>', 'the caller of transferFrom')
  .addOption(new Option('--mint', 'ask about a mint').conflicts(['from', 'spender']))
  .option('--at <time>', 'ask about a later time')
  .action(async (options: CheckOptions) => {
    const { token, mint, amount, at } = options;
    if (!mint && options.from === undefined) throw new CommandFailed(Exit.usage, 'Pass --from, or --mint for a mint.');
    await withClient(options, async (client) => {
      const [from, to, spender] = await Promise.all(
        [options.from, options.to, options.spender].map((party) => walletOf(client, party)),
      );
      const body = { operation: mint ? 'mint' : 'transfer', from, to, spender, amount, at };
      const path = `/v1/tokens/${encodeURIComponent(token)}/checks`;
      const verdict = await client.server.json<CheckView>('POST', path, { body });
      client.show(verdict, () => describe(verdict));
      if (verdict.allowed !== true) throw new CommandFailed(Exit.refused);
    });
  });
