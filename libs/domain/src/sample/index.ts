/**
 * What `gatehouse dev` loads on its first start. The examples in Swagger UI are written against it. The wallets are
 * anvil's funded accounts, whose keys are public.
 */

export const SAMPLE_ISSUER = { name: 'Acme Capital' };

export const SAMPLE_TOKEN = { symbol: 'ACME', name: 'Acme Series A', decimals: 2 };

export const SAMPLE_WALLETS = {
  alice: '0x70997970C51812dc3A010C7d01b50e0d17dc79C8',
  bob: '0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC',
  carol: '0x90F79bf6EB2c4f870365E785982E1f101E93b906',
  dave: '0x15d34AAf54267DB7D7c367839AAf71A00a2C6A65',
} as const;

/** Wallets that belong to nobody, for examples that add an investor or replace a wallet. */
export const SPARE_WALLETS = [
  '0x9965507D1a55bcC2695C58ba16FB37d819B0A4dc',
  '0x976EA74026E726554dB657fA54763abd0C3a0aa9',
  '0x14dC79964da2C08b23698B3D3cc7Ca32193d9955',
  '0x23618e81E3f5cdF7f54C3d65f7FBc0aBf5B21E8f',
  '0xa0Ee7A142d267C1f36714E4a8F75612F20a79720',
] as const;

export const SAMPLE_KYC_EXPIRY = '2040-01-01T00:00:00Z';

const verified = { kycLevel: 1, kycExpiresAt: SAMPLE_KYC_EXPIRY, accredited: false };

/** By reference. Carol has not passed KYC. Dave is there to be blocked and frozen without harm to the rest. */
export const SAMPLE_INVESTORS = {
  alice: { name: 'Alice', wallets: [SAMPLE_WALLETS.alice], country: 'DE', ...verified, kycLevel: 2, accredited: true },
  bob: { name: 'Bob', wallets: [SAMPLE_WALLETS.bob], country: 'FR', ...verified },
  carol: { name: 'Carol', wallets: [SAMPLE_WALLETS.carol], country: 'US', kycLevel: 0, accredited: false },
  dave: { name: 'Dave', wallets: [SAMPLE_WALLETS.dave], country: 'GB', ...verified },
};

/** Empty, and named by no policy. */
export const SAMPLE_ALLOWLIST = 'insiders';

/** Version 1, and active. */
export const SAMPLE_POLICY = {
  eligibility: [
    {
      name: 'verified investors',
      require: [
        { module: 'kyc-level', params: { min: 1 } },
        { module: 'country', params: { deny: ['KP', 'IR'] } },
      ],
    },
  ],
  rules: [
    { module: 'max-holders', params: { max: 2000 } },
    { module: 'transfer-limits', params: { max: '5000' } },
    { module: 'lockup' },
    { module: 'holder-dates' },
  ],
};

export const SAMPLE_MINTS = [
  { to: SAMPLE_WALLETS.alice, amount: '10000' },
  { to: SAMPLE_WALLETS.dave, amount: '1000' },
];

export const SAMPLE_ALLOWED_TRANSFER = { from: SAMPLE_WALLETS.alice, to: SAMPLE_WALLETS.bob, amount: '250' };

export const SAMPLE_REFUSED_TRANSFER = { from: SAMPLE_WALLETS.alice, to: SAMPLE_WALLETS.carol, amount: '100' };

/** Play money that anyone can mint. */
export const SAMPLE_STABLECOIN = { address: '0x1000000000000000000000000000000000000001', symbol: 'PUSD', decimals: 6 };

/** What the treasury and every wallet above hold of it at first. */
export const SAMPLE_FUNDS = '1000000';

/** Reports a price of 100, always fresh, until anyone calls `report`. */
export const SAMPLE_PRICE_FEED = '0x1000000000000000000000000000000000000002';

/** The issuer's own wallet, which receives proceeds and funds payments. */
export const SAMPLE_TREASURY = '0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266';
