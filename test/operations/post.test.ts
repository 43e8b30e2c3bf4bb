import { type AddressInfo, createServer, type Socket } from 'node:net';
import { post } from '../../libs/domain/src/webhooks/post';

const SETTINGS = { allowedRanges: ['127.0.0.1/32'], retrySeconds: [] };

test.each([
  ['says nothing', () => undefined, 100, /^No answer within 100 ms$/],
  ['hangs up', (socket: Socket) => socket.end(), 60_000, /hang up|closed/],
  [
    'sends an endless head',
    (socket: Socket) => socket.write(`HTTP/1.1 200 OK\r\nx: ${'x'.repeat(20_000)}`),
    60_000,
    /Header overflow/,
  ],
])('a receiver that %s has not answered', async (_, misbehave, timeoutMs, error) => {
  const server = createServer((socket) => socket.on('error', () => undefined).once('data', () => misbehave(socket)));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const result = await post({ url, headers: {}, body: '{}' }, { ...SETTINGS, timeoutMs }, new AbortController().signal);
  server.close();
  expect(result).toEqual({ status: null, error: expect.stringMatching(error) });
});
