import { Command } from 'commander';
import type { VerifyOptions } from '../audit/verify-export';
import { CommandFailed, Exit } from '../client/exit';
import { printable } from '../client/terminal';
import { print } from '../output';

const HELP = `
Examples:
  gatehouse export audit -o audit.csv
  gatehouse audit verify audit.csv --rpc-url http://127.0.0.1:8545
  gatehouse audit verify old.csv --rpc-url $RPC --registry 0x... --as-of 2030-01-01

Exit codes:
  0  intact, as far as it is anchored
  2  a wrong flag, or a file that is no export of the audit log
  3  broken
  5  the chain cannot be read
  6  its hashes hold, but no anchor covers any of it`;

const verifyCommand = new Command('verify')
  .description('check an exported audit log against its anchors, with no database and no API')
  .argument('<file>', 'the CSV file of `gatehouse export audit`')
  .requiredOption('--rpc-url <url>', 'a node of a network that the issuer has a token on')
  .option('--registry <address>', "the issuer's identity registry, instead of the one that the file names")
  .option('--as-of <time>', 'when the file was exported; later anchors beyond its end are left out')
  .option('--partial', 'accept a file that starts late or ends early, as the export of a period does')
  .option('--json', 'print JSON on a terminal too')
  .addHelpText('after', HELP)
  .exitOverride(({ exitCode }) => {
    throw new CommandFailed(exitCode === 0 ? Exit.ok : Exit.usage);
  })
  .action(async (file: string, options: VerifyOptions & { json?: boolean }) => {
    const { verifyExport } = await import('../audit/verify-export.js');
    const report = await verifyExport(file, options);
    const forPeople = [report.summary, '', 'This trusts:', ...report.trusts.map((line) => `- ${line}`)];
    const asJson = options.json === true || !process.stdout.isTTY;
    print(asJson ? JSON.stringify(report, null, 2) : forPeople.map(printable).join('\n'));
    if (!report.intact) throw new CommandFailed(Exit.refused);
    if (report.anchoredThrough === 0) throw new CommandFailed(Exit.chain);
  });

export const auditCommand = new Command('audit').description('work with the audit log').addCommand(verifyCommand);
