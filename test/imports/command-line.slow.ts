import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanEnvironment, GATEHOUSE, ROOT, type Variables } from '../support/gatehouse';
import { Sandbox } from '../support/sandbox';
import { removeDirectory, scratchDirectory } from '../support/scratch';
import { counts } from './importing';

const EXAMPLES = join(ROOT, 'examples/imports');

let sandbox: Sandbox;
let scratch: string;

beforeAll(async () => {
  scratch = scratchDirectory();
  sandbox = await Sandbox.start({ sample: true });
});

afterAll(async () => {
  await sandbox.stop();
  removeDirectory(scratch);
});

/** Runs the command where it can find this test's sandbox and no other. */
function gatehouse(args: string[], variables: Variables = {}, input = '') {
  const env = cleanEnvironment({ XDG_STATE_HOME: sandbox.dir, ...variables });
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
    const child = execFile(process.execPath, [GATEHOUSE, ...args], { env, cwd: scratch }, (_, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
    child.stdin!.end(input);
  });
}

const SAMPLES: Record<string, [args: string[], created: number]> = {
  'investors.csv': [['investors'], 4],
  'mints.csv': [['mints'], 3],
  'lockups.csv': [['lockups'], 2],
  'holder-dates.csv': [['holder-dates'], 2],
  'allowlists.csv': [['allowlists'], 3],
  'claims.csv': [['claims'], 2],
  'approvals.csv': [['approvals'], 2],
  'polymath-whitelist.csv': [['investors', '--format', 'polymath'], 2],
  'polymath-daily-restrictions.csv': [['policies'], 2],
};

it('finds the running sandbox, and takes every sample file to the chain', async () => {
  expect(
    readdirSync(EXAMPLES)
      .filter((name) => name.endsWith('.csv'))
      .sort(),
  ).toEqual(Object.keys(SAMPLES).sort());
  for (const [name, [[kind, ...flags], created]] of Object.entries(SAMPLES)) {
    const { code, stdout, stderr } = await gatehouse([
      'import',
      kind!,
      join(EXAMPLES, name),
      '--token',
      'ACME',
      '--wait',
      ...flags,
    ]);
    expect({ name, code, stderr }).toEqual({ name, code: 0, stderr: '' });
    expect(JSON.parse(stdout)).toMatchObject({ ...counts(created, 0, 0), operation: { status: 'confirmed' } });
  }
});

it('exports to a file and to standard output, and imports from standard input', async () => {
  const saved = await gatehouse(['export', 'investors', '-o', 'all.xlsx']);
  expect(JSON.parse(saved.stdout)).toEqual({ file: 'all.xlsx', bytes: readFileSync(join(scratch, 'all.xlsx')).length });
  const { stdout: text } = await gatehouse(['export', 'investors']);
  for (const file of ['all.xlsx', '-']) {
    const { stdout } = await gatehouse(['import', 'investors', file], {}, file === '-' ? text : '');
    expect(JSON.parse(stdout)).toMatchObject({ created: 0, updated: 0, warnings: [] });
  }
});

it('prints the faults of a file as JSON, and keeps an error out of an export', async () => {
  writeFileSync(join(scratch, 'bad.csv'), 'ref,kycExpiresAt,wallet\na,01/02/2030,');
  const bad = await gatehouse(['import', 'investors', 'bad.csv']);
  expect(bad).toMatchObject({ code: 3, stderr: expect.stringMatching(/row 2, kycExpiresAt: .* --date-order /) });
  expect(JSON.parse(bad.stdout).errors).toMatchObject([{ row: 2, column: 'kycExpiresAt' }]);
  expect(await gatehouse(['export', 'register', '--token', 'NONE'])).toMatchObject({ code: 3, stdout: '' });
  await gatehouse(['export', 'register', '-o', 'none.csv']);
  expect(existsSync(join(scratch, 'none.csv'))).toBe(false);
});

it('takes a server from flags or the environment, and has an exit code for each way to fail', async () => {
  const { apiUrl, apiKey } = sandbox.info;
  const nowhere = { XDG_STATE_HOME: join(scratch, 'empty') };
  mkdirSync(nowhere.XDG_STATE_HOME);
  const codeOf = async (flags: string[], variables?: Variables) =>
    (await gatehouse(['export', 'investors', ...flags], { ...nowhere, ...variables })).code;
  expect(await codeOf([], { GATEHOUSE_URL: `${apiUrl}/`, GATEHOUSE_API_KEY: apiKey })).toBe(0);
  expect(await codeOf(['--data-dir', sandbox.dir])).toBe(0);
  expect(await codeOf(['--help'])).toBe(0);
  expect(await codeOf(['--colour'])).toBe(2);
  expect(await codeOf(['--url', apiUrl])).toBe(2);
  expect(await codeOf(['--url', apiUrl, '--key', 'wrong'])).toBe(4);
  expect(await codeOf([])).toBe(5);
  expect((await gatehouse(['import', 'investors', 'missing.csv'])).code).toBe(2);
});
