import { Rig } from '../mirror/rig';
import { deliveries } from './deliveries.suite';
import { monitoring } from './monitoring.suite';
import { Receiver } from './receiver';

let rig: Rig;

beforeAll(async () => {
  rig = await Rig.create(() => ({
    GATEHOUSE_SECRET_KEY: 'ab'.repeat(32),
    GATEHOUSE_WEBHOOK_ALLOWED_RANGES: '127.0.0.1/32',
    GATEHOUSE_WEBHOOK_RETRY_SECONDS: '0,0',
    GATEHOUSE_WEBHOOK_TIMEOUT_MS: '60000',
    GATEHOUSE_WATCH_EVERY_MS: '200',
    GATEHOUSE_ALERT_AFTER_MS: '0',
    GATEHOUSE_WORKER_PORT: '0',
  }));
});
afterEach(() => Receiver.stopAll());
afterAll(() => rig?.stop());

describe('monitoring', () => monitoring(() => rig));
describe('webhooks', () => deliveries(() => rig));
