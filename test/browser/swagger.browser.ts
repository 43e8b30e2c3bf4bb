import { existsSync, mkdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { SAMPLE_ALLOWED_TRANSFER } from '@gatehouse/domain/sample';
import { startSignIn } from '../access/sign-in';
import { ROOT } from '../support/gatehouse';
import { Sandbox } from '../support/sandbox';

const SCREENSHOTS = join(ROOT, '.cache', 'screenshots');

/** Leaves a request and its answer. The curl command must go in any case, since it shows the key. */
const ESSENTIALS = `
  .curl-command, .request-url, .opblock-description-wrapper, .opblock-section-header, .parameters-container, .tab,
  .examples-select, .btn-group, .responses-inner h4, .responses-inner thead, .responses-inner > table,
  .live-responses-table .response-col_description > div:not(:first-child) { display: none !important }
  .opblock-section-request-body .opblock-description-wrapper { display: block !important }
  textarea { min-height: 96px !important; height: 96px }
  .responses-inner { padding-top: 0 !important }
`;

// Swagger UI renders a long page in software, which is slow on a busy machine.
jest.setTimeout(300_000);

let sandbox: Sandbox;
let browser: Browser;
let page: Page;
const complaints: string[] = [];

function findChromium(): string {
  const directories = (process.env.PATH ?? '').split(delimiter);
  const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    directories.map((dir) => join(dir, name)),
  );
  const found = process.env.CHROMIUM_PATH || onPath.find((path) => existsSync(path));
  if (!found) throw new Error('Chromium is not on PATH. Install it, or name its executable in CHROMIUM_PATH.');
  return found;
}

beforeAll(async () => {
  mkdirSync(SCREENSHOTS, { recursive: true });
  const executablePath = findChromium();
  sandbox = await Sandbox.start({ sample: true });
  // No name resolves, so neither the page nor the browser itself can reach anything but loopback.
  browser = await chromium.launch({
    executablePath,
    args: ['--no-proxy-server', '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  page = await browser.newPage({ viewport: { width: 900, height: 1000 } });
  page.setDefaultTimeout(60_000);
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  page.on('request', (request) => {
    if (!request.url().startsWith(sandbox.info.apiUrl)) complaints.push(`asked for ${request.url()}`);
  });
});
afterAll(async () => {
  await browser?.close();
  await sandbox?.stop();
});

async function open(method: string, path: string, on = page): Promise<Locator> {
  const route = on.locator(`.opblock-${method}`).filter({ has: on.locator(`[data-path="${path}"]`) });
  await route.locator('.opblock-summary-control').click();
  await route.getByRole('button', { name: 'Execute' }).waitFor();
  return route;
}

/** Presses Execute, and reads the answer off the screen. */
async function execute(route: Locator, screenshot: string) {
  await route.getByRole('button', { name: 'Execute' }).click();
  const answer = route.locator('.live-responses-table tbody');
  const status = Number(await answer.locator('.response-col_status').innerText());
  const body = JSON.parse(await answer.locator('.highlight-code code').innerText());
  await route.screenshot({ path: join(SCREENSHOTS, `${screenshot}.png`), style: ESSENTIALS });
  return { status, body };
}

test('an issuer goes from a key, through a policy of their own, to a refused check', async () => {
  await page.goto(sandbox.info.apiUrl);
  await page.getByText('From a key to a refused transfer').waitFor();
  await page.screenshot({ path: join(SCREENSHOTS, '1-start.png') });
  expect((await page.locator('.opblock-tag > a').allInnerTexts()).slice(0, 7)).toEqual([
    'Investors',
    'Imports and exports',
    'Tickers',
    'Tokens',
    'Modules and templates',
    'Policies',
    'Checks',
  ]);

  await page.locator('.auth-wrapper').getByRole('button', { name: 'Authorize' }).click();
  await page.locator('.modal-ux input').fill(sandbox.info.apiKey);
  await page.locator('.modal-ux button[type=submit]').click();
  await page.reload();

  const investor = await execute(await open('put', '/v1/investors/{ref}'), '2-investor');
  expect(investor).toMatchObject({ status: 200, body: { ref: 'erin', operation: { status: 'confirmed' } } });

  const policies = await open('post', '/v1/tokens/{symbol}/policies');
  const policy = JSON.parse(await policies.locator('textarea').inputValue());
  policy.rules = [
    { module: 'transfer-limits', params: { max: '200' } },
    { module: 'max-balance', params: { max: '400' } },
  ];
  await policies.locator('textarea').fill(JSON.stringify(policy, null, 2));
  const draft = await execute(policies, '3-policy');
  expect(draft).toMatchObject({ status: 201, body: { version: 2, status: 'draft' } });

  const activation = await open('post', '/v1/tokens/{symbol}/policies/{version}/activate');
  await activation.getByPlaceholder('version').fill('2');
  expect((await execute(activation, '4-activation')).body.operation.status).toBe('confirmed');

  const checks = await open('post', '/v1/tokens/{symbol}/checks');
  await checks.locator('.examples-select select').first().selectOption('allowed');
  const { body } = await execute(checks, '5-refused-check');
  expect(await checks.locator('.curl').innerText()).toContain(SAMPLE_ALLOWED_TRANSFER.to);
  expect(body).toMatchObject({ allowed: false, maxAmount: '150', policyVersion: 2, inSync: true });
  expect(body.reasons.map(({ code }) => code)).toEqual(['transfer-limits', 'max-balance']);
  expect(complaints).toEqual([]);
});

test('an officer signs in with the OIDC provider, and has the roles of their group', async () => {
  await sandbox.api('PUT', '/v1/sign-in-groups', { groups: [{ group: 'officers', roles: ['compliance'] }] });
  const signIn = await startSignIn(sandbox);
  try {
    const docs = await browser.newPage();
    docs.setDefaultTimeout(60_000);
    await docs.goto(signIn.apiUrl);
    await docs.locator('.auth-wrapper').getByRole('button', { name: 'Authorize' }).click();
    const form = docs.locator('.auth-container').filter({ hasText: 'authorizationCode with PKCE' });
    const [popup] = await Promise.all([docs.waitForEvent('popup'), form.locator('button.authorize').click()]);
    await popup.locator('input[name=login]').fill('ann:officers');
    await popup.getByRole('button', { name: 'Sign in' }).click({ noWaitAfter: true });
    await form.getByText('Authorized').waitFor();
    await form.getByRole('button', { name: 'Close' }).click();
    const { body } = await execute(await open('get', '/v1/me', docs), '6-signed-in');
    expect(body).toMatchObject({ kind: 'user', name: 'ann', roles: ['compliance'] });
  } finally {
    await signIn.stop();
  }
});
