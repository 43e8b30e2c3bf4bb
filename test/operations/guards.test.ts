import { SecretBox } from '@gatehouse/domain/secrets';
import { readSettings } from '@gatehouse/domain/settings';
import { mayReach } from '@gatehouse/providers';
import { signedHeaders } from '../../libs/domain/src/webhooks/signature';

// Everything here is a pure function: no address is connected to or looked up.

test('the signature is that of the official vector', () => {
  const headers = signedHeaders(
    ['whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw'],
    'msg_p5jXN8AQM9LWM0D4loKWxJek',
    1614265330,
    '{"test": 2432232314}',
  );
  expect(headers['webhook-signature']).toBe('v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=');
});

test('only public addresses may be reached', () => {
  const closed = `0.0.0.0 0.1.2.3 10.0.0.0 10.255.255.255 100.64.0.0 100.127.255.255 127.0.0.1 127.255.255.254
    168.63.129.16 169.254.0.1 172.16.0.0 172.31.255.255 192.0.0.8 192.0.2.1 192.168.0.1 198.18.0.1 198.51.100.1
    203.0.113.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 ::11.0.0.1 ::ffff:127.0.0.1 ::ffff:a00:1 64:ff9b::a00:1
    64:ff9b:1::1 100::1 2001::1 2001:db8::1 2002:a00:1:: 3fff::1 fc00::1 fd00::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1
    localhost 0x7f.1`.split(/\s+/);
  const open = `9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 2a00::1 ::ffff:11.0.0.1
    64:ff9b::b00:1`.split(/\s+/);
  expect(closed.filter((address) => mayReach(address, []))).toEqual([]);
  expect(open.filter((address) => !mayReach(address, []))).toEqual([]);
});

test('an allowed range opens itself and nothing else', () => {
  const reached = ['10.1.0.0', '::ffff:10.1.2.3', 'fd00::5', '10.2.0.0', 'fd01::5', '127.0.0.1'].map((address) =>
    mayReach(address, ['10.1.0.0/16', 'fd00::/16']),
  );
  expect(reached).toEqual([true, true, true, false, false, false]);
});

test('a sealed secret opens with any listed key, in its own context, and unchanged', () => {
  const [old, fresh] = [Buffer.alloc(32, 1), Buffer.alloc(32, 2)];
  const sealed = new SecretBox([old]).seal('sesame', 'door');
  expect(new SecretBox([fresh, old]).open(sealed, 'door')).toBe('sesame');
  const unreadable = 'A stored secret was encrypted with a key that GATEHOUSE_SECRET_KEY does not have.';
  expect(() => new SecretBox([fresh]).open(sealed, 'door')).toThrow(unreadable);
  expect(() => new SecretBox([old]).open(sealed, 'window')).toThrow(unreadable);
  expect(() => new SecretBox([old]).open(sealed.subarray(1), 'door')).toThrow(unreadable);
});

test('retries follow the schedule of Standard Webhooks unless one is set', () => {
  const hours = [2, 5, 10, 14, 20, 24].map((count) => count * 3600);
  expect(readSettings({ DATABASE_URL: 'postgres://' }).webhooks.retrySeconds).toEqual([5, 300, 1800, ...hours]);
});

test.each([
  ['GATEHOUSE_SECRET_KEY', 'too-short'],
  ['GATEHOUSE_WEBHOOK_ALLOWED_RANGES', '10.0.0.0/33'],
  ['GATEHOUSE_WEBHOOK_RETRY_SECONDS', '5,soon'],
  ['GATEHOUSE_EXPIRY_WARNING_DAYS', '367'],
  ['GATEHOUSE_WORKER_PORT', '65536'],
])('a bad %s is named', (name, value) => {
  expect(() => readSettings({ DATABASE_URL: 'postgres://', [name]: value })).toThrow(new RegExp(`^${name} must`));
});
