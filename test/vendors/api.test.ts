import { describeAccounts } from './accounts.suite';
import { startVendorsApi, type VendorsApi } from './platform';
import { describeScreening } from './screening.suite';
import { VendorServer } from './servers';

let platform: VendorsApi;

beforeAll(async () => {
  platform = await startVendorsApi();
});
afterEach(() => VendorServer.stopAll());
afterAll(() => platform?.stop());

describe('accounts', () => describeAccounts(() => platform));
describe('screening', () => describeScreening(() => platform));
