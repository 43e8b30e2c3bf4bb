import { once } from 'node:events';
import { connect } from 'node:net';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import { type Issuer, newIssuer } from '../support/issuer';

const JSON_TYPE = { 'content-type': 'application/json' };
let issuer: Issuer;

beforeAll(async () => {
  issuer = await newIssuer();
});

const put = (text: string | Buffer, headers: Record<string, string> = JSON_TYPE) =>
  issuer.request('PUT', '/v1/investors/x', Buffer.from(text), { headers });

async function rawAnswer(request: string): Promise<string> {
  const { hostname, port } = new URL(issuer.sandbox.info.apiUrl);
  const socket = connect(Number(port), hostname);
  socket.write(request);
  const [answer] = await once(socket, 'data');
  socket.destroy();
  return String(answer);
}

describe('keys in headers', () => {
  const statusWith = async (headers) =>
    (await issuer.request('GET', '/v1/investors', undefined, { key: null, headers })).status;

  test('either header carries the key, and two different keys are refused', async () => {
    expect(await statusWith({ 'x-api-key': issuer.apiKey })).toBe(200);
    expect(await statusWith({ authorization: `bearer ${issuer.apiKey}` })).toBe(200);
    expect(await statusWith({ authorization: `Basic ${issuer.apiKey}` })).toBe(401);
    expect(
      await statusWith({ authorization: `Bearer ${issuer.apiKey}`, 'x-api-key': issuer.sandbox.info.apiKey }),
    ).toBe(401);
  });

  test('a stranger gets a whole problem document, before the body is looked at', async () => {
    const { status, headers, body } = await issuer.request('PUT', '/v1/investors/x', Buffer.from('{'), { key: null });
    expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer']);
    expect(headers.get('content-type')).toMatch(/^application\/problem\+json/);
    expect(body).toEqual({
      type: 'about:blank',
      title: 'Unauthorized',
      status: 401,
      code: 'unauthenticated',
      detail: 'Send a key, as "Authorization: Bearer KEY" or "X-API-Key: KEY".',
      requestId: headers.get('x-request-id'),
    });
  });
});

describe('bad input', () => {
  test('faults of the path, the query and the body come at once', async () => {
    const investor = { wallets: [randomAddress(), 'nope'], contry: 'DE', kycLevel: 1, accredited: null, name: 'a\0' };
    const { status, body } = await issuer.request('PUT', '/v1/investors/%20x?force=1', investor);
    expect([status, body.code]).toEqual([400, 'invalid-input']);
    expect(body.errors).toEqual([
      { path: 'ref', message: 'must not start or end with a space' },
      { path: 'force', message: 'is not a known parameter' },
      { path: 'wallets[1]', message: 'must be an address: 0x and 40 hexadecimal digits' },
      { path: 'name', message: 'must not contain control characters' },
      { path: 'accredited', message: 'must not be null; leave it out instead' },
      { path: 'kycExpiresAt', message: 'is required with a kycLevel above 0' },
      { path: 'contry', message: 'is not a known field; did you mean "country"?' },
    ]);
  });

  test.each([
    ['null', '', 'must be a JSON object'],
    ['[]', '', 'must be a JSON object'],
    ['', 'wallets', 'is required'],
    ['{"wallets":[],"__proto__":{"blocked":true}}', '__proto__', 'is not a known field'],
    ['{"wallets":[],"constructor":1}', 'constructor', 'is not a known field'],
    ['{"wallets":[],"name":"\\udc00"}', 'name', 'must be valid Unicode'],
    ['{"wallets":[],"kycLevel":"1"}', 'kycLevel', 'must be a whole number from 0 to 3'],
    ['{"wallets":', '', 'The body is not JSON: Unexpected end of JSON input.'],
    [Buffer.from([0x22, 0xff, 0x22]), '', 'The body is not UTF-8.'],
  ])('the body %s is refused', async (text, path, message) => {
    expect((await put(text)).body).toMatchObject({ status: 400, errors: [{ path, message }] });
  });

  test('a body may have 1 MiB and no more, however it is sent', async () => {
    const padded = (size: number) => '{"wallets":[]}'.padEnd(size);
    expect((await put(padded(2 ** 20))).status).toBe(200);
    expect((await put(padded(2 ** 20 + 1))).body).toMatchObject({ status: 413, code: 'too-large', maxBytes: 2 ** 20 });
    const chunked = await fetch(`${issuer.sandbox.info.apiUrl}/v1/investors/x`, {
      method: 'PUT',
      headers: { ...JSON_TYPE, 'x-api-key': issuer.apiKey },
      body: new Blob([padded(2 ** 21)]).stream(),
      duplex: 'half',
    });
    expect(await chunked.json()).toMatchObject({ status: 413 });
  });

  test.each([
    [{ 'content-type': 'application/x-www-form-urlencoded' }],
    [{ 'content-type': 'multipart/form-data' }],
    [{ 'content-type': ';' }],
    [{}],
    [{ ...JSON_TYPE, 'content-encoding': 'gzip' }],
  ])('a body with the headers %j is 415', async (headers) => {
    expect((await put('{"wallets":[]}', headers)).body).toMatchObject({ status: 415, code: 'unsupported-media-type' });
  });

  test('a byte order mark and a charset are fine', async () => {
    expect((await put('\ufeff{"wallets":[]}', { 'content-type': 'application/json; charset=utf-8' })).status).toBe(200);
  });

  test.each([
    ['/v1/investors?limit=1&limit=2', 'limit', 'must be given only once'],
    ['/v1/investors?limit=1001', 'limit', 'must be a whole number from 1 to 1000'],
    ['/v1/investors?limit=0', 'limit', 'must be a whole number from 1 to 1000'],
    ['/v1/investors?cursor=AA', 'cursor', 'is not a nextCursor of this list'],
    ['/v1/audit?cursor=YWxpY2U', 'cursor', 'is not a nextCursor of this list'],
    ['/v1/investors/%ff', '', 'The URL is not percent-encoded UTF-8.'],
    [`/v1/investors/${'x'.repeat(129)}`, 'ref', 'must be at most 128 characters long'],
  ])('%s is refused', async (url, path, message) => {
    expect((await issuer.request('GET', url)).body).toMatchObject({ status: 400, errors: [{ path, message }] });
  });

  test('an unknown path is 404, and a wrong method 405 with the right ones', async () => {
    expect((await issuer.request('GET', '/v1/nothing')).body).toMatchObject({ status: 404, code: 'route-not-found' });
    const { body, headers } = await issuer.request('DELETE', '/v1/investors/x?a=1');
    expect([body.status, body.code, headers.get('allow')]).toEqual([405, 'method-not-allowed', 'GET, PUT, PATCH']);
  });

  test('what Node itself refuses is a problem document too', async () => {
    expect(await rawAnswer('NONSENSE\r\n\r\n')).toMatch(/^HTTP\/1.1 400 [^]*problem\+json[^]*"code":"bad-request"/);
    expect(await rawAnswer(`GET /${'x'.repeat(17_000)} HTTP/1.1\r\n\r\n`)).toMatch(
      /^HTTP\/1.1 431 [^]*"headers-too-large"/,
    );
  });
});

describe('multipart forms', () => {
  const part = (name: string) =>
    `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\nref,wallet\nform,${randomAddress()}\r\n`;
  const upload = async (text: string, type = 'multipart/form-data; boundary=b') =>
    (
      await issuer.request('POST', '/v1/imports/investors?dryRun=true', Buffer.from(text), {
        headers: { 'content-type': type },
      })
    ).body;

  test('a part without a file name is a file too', async () => {
    expect(await upload(`${part('file')}--b--\r\n`)).toMatchObject({ created: 1 });
  });

  test.each([
    ['has no part', '--b--\r\n', 'file'],
    ['has another field', `${part('other')}--b--\r\n`, 'other'],
    ['has two files', `${part('file')}${part('file')}--b--\r\n`, 'file'],
    ['is cut off', part('file'), ''],
    ['is cut off in a header', '--b\r\nContent-Disp', ''],
    ['is no form', 'plain text', ''],
    ['is empty', '', 'file'],
  ])('one that %s is refused', async (_, text, path) => {
    expect(await upload(text)).toMatchObject({ status: 400, errors: [{ path }] });
  });

  test('one without a boundary is refused', async () => {
    expect(await upload(part('file'), 'multipart/form-data')).toMatchObject({ status: 400, code: 'invalid-input' });
  });
});

describe('Prefer: wait', () => {
  const prefer = (value: string) => ({ headers: { prefer: value } });

  test('holds the answer until the operation has ended', async () => {
    const other = await newIssuer();
    await other.createToken();
    const quick = await other.api('PUT', '/v1/investors/a', { wallets: [randomAddress()] });
    expect(quick.operation).toEqual({ id: expect.any(String), status: 'pending' });
    const ended = await other.api('GET', `/v1/operations/${quick.operation.id}`, undefined, prefer('wait=60'));
    expect(ended).toMatchObject({ action: 'investor.created', status: 'confirmed', failure: null });
    expect((await issuer.request('GET', `/v1/operations/${ended.id}`)).status).toBe(404);

    const { headers, body } = await other.request(
      'PATCH',
      '/v1/investors/a',
      { country: 'FR' },
      prefer('respond-async, wait=999'),
    );
    expect(headers.get('preference-applied')).toBe('wait=120');
    expect(body.operation).toMatchObject({
      status: 'confirmed',
      transactions: [{ network: 'local', status: 'mined' }],
    });
    const { items } = await other.api('GET', '/v1/operations?status=confirmed&limit=2');
    expect(items.map(({ id }) => id)).toEqual([body.operation.id, ended.id]);
  });

  test('a malformed wait is refused before anything is changed', async () => {
    const { body } = await issuer.request('PUT', '/v1/investors/waiting', { wallets: [] }, prefer('wait=soon'));
    expect(body.errors).toEqual([{ path: 'Prefer', message: 'must give whole seconds, such as wait=30' }]);
    expect((await issuer.request('GET', '/v1/investors/waiting')).status).toBe(404);
  });
});

describe('for operators', () => {
  test('the log has the request id and the pattern of the route, and no key or personal data', async () => {
    const wallet = randomAddress();
    const options = { headers: { 'x-request-id': issuer.id } };
    await issuer.api('PUT', '/v1/investors/private-ref', { name: 'Private Name', wallets: [wallet] }, options);
    const line = await until('the log line', async () =>
      issuer.sandbox
        .log('api')
        .split('\n')
        .find((text) => text.includes(`"requestId":"${issuer.id}"`)),
    );
    expect(JSON.parse(line)).toMatchObject({
      method: 'PUT',
      route: '/v1/investors/:ref',
      status: 200,
      issuerId: issuer.id,
    });
    for (const secret of [issuer.apiKey, 'private-ref', 'Private Name', wallet]) {
      expect(issuer.sandbox.log('api')).not.toContain(secret);
    }
  });

  test('a request id that is not plain is replaced', async () => {
    const { headers } = await issuer.request('GET', '/health/live', undefined, {
      headers: { 'x-request-id': 'a "b"' },
    });
    expect(headers.get('x-request-id')).toMatch(/^[0-9a-f-]{36}$/);
  });

  test('health, metrics and Swagger UI need no key', async () => {
    const get = (path: string) => issuer.api('GET', path, undefined, { key: null });
    expect(await get('/health/ready')).toEqual({ status: 'ok', networks: [{ name: 'local', status: 'ok' }] });
    expect(await get('/metrics')).toMatch(
      /^gatehouse_http_request_duration_seconds_count\{method="GET",route="\/health\/ready",status="200"\} \d+$/m,
    );
    expect(await get('/')).toContain('<title>Gatehouse</title>');
  });

  test("the networks name the worker's address", async () => {
    const operator = expect.stringMatching(/^0x[0-9a-fA-F]{40}$/);
    expect(await issuer.api('GET', '/v1/networks')).toMatchObject({
      items: [{ name: 'local', operator }],
      nextCursor: null,
    });
  });
});
