import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { keyFrom } from '../access/people';
import { Market } from '../api/tokens/market';
import { rule } from '../modules/book';
import { cleanEnvironment, GATEHOUSE, ROOT } from '../support/gatehouse';
import { KYC_ONLY } from '../support/issuer';
import { removeDirectory, scratchDirectory } from '../support/scratch';

const SAMPLE = join(ROOT, 'examples/policies/acme.yaml');
const ON_TERMINAL = join(__dirname, 'on-terminal.cjs');

let market: Market;
let scratch: string;

beforeAll(async () => {
  scratch = scratchDirectory();
  market = await Market.open();
  await market.mint(market.ann, '6000');
  await market.transfer(market.ann, market.ben, 25000n);
});
afterAll(() => removeDirectory(scratch));

/** `input` is what is piped in or typed; a function is called once the command asks its question. */
function gatehouse(
  args: string[],
  { input = '' as string | (() => Promise<string>), terminal = false, key = market.issuer.apiKey } = {},
) {
  const { sandbox } = market.issuer;
  const env = cleanEnvironment({
    GATEHOUSE_URL: sandbox.info.apiUrl,
    GATEHOUSE_API_KEY: key,
    XDG_STATE_HOME: scratch,
  });
  const argv = [...(terminal ? ['--require', ON_TERMINAL] : []), GATEHOUSE, ...args, '--token', market.token.symbol];
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
    const child = execFile(process.execPath, argv, { env, cwd: scratch }, (_, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
    if (typeof input === 'string') child.stdin!.end(input);
    else child.stderr!.on('data', async (text) => `${text}`.includes('[y/N]') && child.stdin!.end(await input()));
  });
}

async function json(args: string[], input?: string) {
  const { code, stdout } = await gatehouse(args, { input });
  return { code, ...JSON.parse(stdout) };
}

function fileOf(content: string | Buffer): string {
  writeFileSync(join(scratch, 'policy'), content);
  return 'policy';
}

const states = async () => (await market.walk('policies')).map(({ status }) => status);

test('check exits with 0 only for a move that would pass', async () => {
  const check = (...flags: string[]) => ['check', '--amount', '1', ...flags];
  expect(await json(check('--from', 'ann', '--to', market.ben))).toMatchObject({
    code: 0,
    allowed: true,
    maxAmount: '5750',
  });
  const refused = await gatehouse(check('--mint', '--to', 'cy'), { terminal: true });
  expect(refused).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/^Refused\.\n\nCODE .*\nnot-eligible +receiver/),
  });
  expect(await gatehouse(check('--to', 'cy'))).toMatchObject({ code: 2, stderr: expect.stringContaining('--from') });
});

test('validate gives each fault its line, and reads what Windows wrote', async () => {
  const yaml = 'eligibility:\n  - require:\n      - module: kyc-level\n        params: { min: 9 }\n';
  const faulty = await gatehouse(['policy', 'validate', '-'], { input: yaml });
  expect([faulty.code, JSON.parse(faulty.stdout).errors]).toMatchObject([
    3,
    [{ line: 4, path: 'eligibility[0].require[0].params.min' }],
  ]);

  const doubtful = JSON.stringify({ ...KYC_ONLY, rules: [rule('deny')] }, null, '\t').replaceAll('\n', '\r\n');
  const file = fileOf(Buffer.from(`\ufeff${doubtful}`, 'utf16le'));
  expect(await json(['policy', 'validate', file, '--strict'])).toMatchObject({
    code: 3,
    valid: true,
    warnings: [{ line: 16 }],
  });
});

test.each([
  ['{"rules": [], "rules": []}', 'unique'],
  ['&a [*a]', 'circular'],
  ['# nothing', 'it is empty'],
])('validate refuses the file %s', async (input, cause) => {
  const { code, stdout } = await gatehouse(['policy', 'validate', '-'], { input });
  expect([code, JSON.parse(stdout)]).toMatchObject([
    3,
    { code: 'invalid-file', detail: expect.stringContaining(cause) },
  ]);
});

test('diff, and an apply that nobody confirms, store nothing', async () => {
  expect(await json(['policy', 'diff', SAMPLE, '--impact', '--exit-code'])).toMatchObject({
    code: 7,
    from: 1,
    identical: false,
    impact: { overLimit: { total: 1 }, pastTransfers: { refused: 1 } },
  });
  expect(await json(['policy', 'apply', SAMPLE])).toMatchObject({ code: 2, status: 'not-applied' });
  const declined = await gatehouse(['policy', 'apply', SAMPLE], { input: async () => 'n\n', terminal: true });
  expect(declined).toMatchObject({ code: 7, stdout: 'Nothing was changed.\n' });
  expect(declined.stderr).toMatch(
    /\+ Rule "max-balance" is added[^]*ann +5750 +It holds 5750[^]*refused.*1 of 1[^]*\[y\/N\]/,
  );
  expect(await states()).toEqual(['active']);
});

test('apply stops if someone changes the policy while it asks', async () => {
  const input = async () => {
    await market.api('POST', 'policies', KYC_ONLY);
    return 'y\n';
  };
  const overtaken = await gatehouse(['policy', 'apply', SAMPLE], { input, terminal: true });
  expect(overtaken).toMatchObject({ code: 3, stderr: expect.stringContaining('It has changed since you read it') });
  expect(await states()).toEqual(['active', 'draft']);
});

test('apply activates the file, changes nothing the second time, and uses a stored version again', async () => {
  const apply = (path: string, ...flags: string[]) => json(['policy', 'apply', path, '--yes', ...flags]);
  expect(await apply(SAMPLE, '--wait')).toMatchObject({
    code: 0,
    status: 'active',
    version: 3,
    operation: { status: 'confirmed' },
  });
  expect(await apply(SAMPLE)).toMatchObject({ code: 0, status: 'unchanged', version: 3 });
  expect(await apply(fileOf(JSON.stringify(KYC_ONLY)), '--at', '2090-01-01', '--no-impact')).toMatchObject({
    code: 0,
    status: 'scheduled',
    version: 2,
    impact: null,
  });
  expect(await states()).toEqual(['superseded', 'draft', 'active']);
});

test('status shows the token, and what is scheduled', async () => {
  expect(await json(['status', '--wait'])).toMatchObject({ code: 0, inSync: true, tokens: [{ policyVersion: 3 }] });
  const { stdout } = await gatehouse(['status'], { terminal: true });
  expect(stdout).toMatch(/local +6000 +3 +in sync\n\n.*version 2 will be activated at 2090-01-01/);
});

test('under four eyes, neither a return nor a set time takes effect before a second person approves', async () => {
  const { issuer } = market;
  const [olga, omar] = [await keyFrom(issuer, ['admin']), await keyFrom(issuer, ['compliance'])];
  await olga.api('PATCH', '/v1/four-eyes', { enabled: true });
  const waiting = async () => (await market.walk('policies/schedules')).map(({ at }) => at.slice(0, 4));
  const propose = async (...flags: string[]) => {
    const args = ['policy', 'apply', fileOf(JSON.stringify(KYC_ONLY)), '--yes', '--no-impact', ...flags];
    const { code, stdout } = await gatehouse(args, { key: olga.key.apiKey });
    expect([code, JSON.parse(stdout)]).toMatchObject([8, { status: 'awaiting-approval', version: 2 }]);
    return JSON.parse(stdout).proposal;
  };
  await propose();
  const { id } = await propose('--at', '2091-01-01');
  expect([await states(), await waiting()]).toEqual([['superseded', 'draft', 'active'], ['2090']]);
  await omar.api('POST', `/v1/proposals/${id}/approve`, {});
  expect(await waiting()).toEqual(['2090', '2091']);
});
