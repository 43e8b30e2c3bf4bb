import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { formatUnits, parseUnits } from 'ethers';
import { Webhook } from 'standardwebhooks';
import { connectApi, until } from './api.mjs';
import { PUSD, connectChain, newWallet, send, transfer } from './chain.mjs';

const PRICE = '12.5';

const POLICY = {
  eligibility: [
    {
      name: 'verified, outside the US',
      require: [
        { module: 'kyc-level', params: { min: 1 } },
        { module: 'country', params: { deny: ['US'] } },
      ],
    },
  ],
  rules: [{ module: 'supply-cap', params: { max: '10000' } }],
};

const APPLICANTS = [
  { ref: 'ines', name: 'Ines Duarte', country: 'PT' },
  { ref: 'jonas', name: 'Jonas Keller', country: 'DE' },
  { ref: 'ruth', name: 'Ruth Calloway', country: 'US' },
  { ref: 'viktor', name: 'Victor Grimwald', country: 'MT' },
];

const say = (step, text) => console.log(`${step.padEnd(12)}${text}`);
const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString();

export async function runLifecycle({ apiUrl, adminKey, rpcUrl }) {
  const provider = await connectChain(rpcUrl);
  const wallets = { treasury: await newWallet(provider), redemptions: await newWallet(provider) };
  for (const { ref } of APPLICANTS) wallets[ref] = await newWallet(provider, '10000');

  // An issuer and a ticker of its own leave the sample as it is, and let the example run again.
  const symbol = `WIND-${randomBytes(3).toString('hex').toUpperCase()}`;
  const { apiKey } = await connectApi(apiUrl, adminKey)('POST', '/v1/issuers', { name: `Issuer of ${symbol}` });
  const context = { api: connectApi(apiUrl, apiKey), apiUrl, provider, wallets, symbol, T: `/v1/tokens/${symbol}` };

  await createToken(context);
  await admitInvestors(context);
  await sellThroughOffering(context);
  await sellByBankOrder(context);
  await settleTrade(context);
  await payDividend(context);
  await redeem(context);
  console.log(`\nTo look around, open ${apiUrl}/docs and authorize with this issuer's key:\n${apiKey}`);
}

async function createToken({ api, symbol, T }) {
  const { expiresAt } = await api('POST', '/v1/ticker-reservations', { symbol });
  say('Ticker', `${symbol} is reserved until ${expiresAt}.`);

  const { contracts, decimals } = await api('POST', '/v1/tokens', { symbol, name: 'Harbour Wind Farm', decimals: 18 });
  say('Token', `It is deployed at ${contracts.token}, with ${decimals} decimals.`);

  const { version } = await api('POST', `${T}/policies`, POLICY);
  await api('POST', `${T}/policies/${version}/activate`, {});
  say('Policy', `Version ${version} is on chain: verified investors outside the US, and at most 10000 tokens.`);
}

async function admitInvestors(context) {
  const { api, wallets } = context;
  const file = await readFile(new URL('watchlist.csv', import.meta.url), 'utf8');
  const list = await api('PUT', '/v1/screening/lists/watchlist?format=simple-csv', file, {
    'Content-Type': 'text/csv',
  });
  say('List', `A fictional sanctions list of ${list.entries} entries is loaded.`);

  const identity = { status: 'verified', method: 'Passport, seen in person' };
  for (const applicant of APPLICANTS) {
    const application = { ...applicant, wallets: [wallets[applicant.ref].address], identity };
    const { id } = await api('POST', '/v1/applications', application);
    const { status, tier, reasons } = await untilStatus(api, `/v1/applications/${id}`, 'admitted', 'in-review');
    say('Applicant', `${applicant.ref} (${applicant.country}) is ${status}, in the tier ${tier}.`);
    for (const { code, message } of reasons) say('', `${code}: ${message}`);
  }
  await untilSynced(context);
}

async function sellThroughOffering(context) {
  const { api, wallets, T } = context;
  const { id } = await api('POST', `${T}/offerings`, {
    kind: 'capped',
    cap: '1000',
    price: PRICE,
    end: inDays(30),
    paymentToken: PUSD.address,
    treasury: wallets.treasury.address,
  });
  const offering = `${T}/offerings/${id}`;

  for (const ref of ['ines', 'ruth']) {
    const quote = await api('POST', `${offering}/quotes`, { buyer: wallets[ref].address, payment: '5000' });
    if (quote.allowed) {
      if (quote.approval) await send(wallets[ref], quote.approval);
      await send(wallets[ref], quote.transaction);
      say('Offering', `${ref} buys ${quote.tokens} tokens for ${quote.cost} PUSD.`);
    } else {
      say('Offering', `${ref} is refused before paying.`);
      for (const { code, message } of quote.reasons) say('', `${code}: ${message}`);
    }
  }

  await untilSynced(context);
  await api('POST', `${offering}/close`, { reason: 'The round is over' });
  await api('POST', `${offering}/withdrawals`, {});
  const { status, withdrawn } = await api('GET', offering);
  say('Offering', `It is ${status}, and ${withdrawn} PUSD have gone to the treasury.`);
}

async function sellByBankOrder({ api, apiUrl, T }) {
  const bank = await api('PUT', '/v1/bank', { cidrs: ['127.0.0.1/32'] });
  const order = await api('POST', `${T}/orders`, { ref: 'jonas', amount: '100', price: PRICE, currency: 'USD' });
  say('Bank order', `jonas is to pay ${order.total} USD with the reference ${order.reference}.`);

  // This is the bank's part: it has no API key, and signs its message.
  const credit = { id: 'TX-0001', amount: order.total, currency: 'USD', reference: `Wind farm ${order.reference}` };
  const body = JSON.stringify(credit);
  const now = new Date();
  await connectApi(apiUrl)('POST', bank.webhookPath, body, {
    'webhook-id': credit.id,
    'webhook-timestamp': String(Math.floor(now / 1000)),
    'webhook-signature': new Webhook(bank.secret).sign(credit.id, now, body),
  });
  const { minted } = await untilStatus(api, `${T}/orders/${order.id}`, 'minted');
  say('Bank order', `The bank reports the money, and ${minted} tokens are minted.`);
}

async function settleTrade(context) {
  const { api, wallets, T } = context;
  const parties = { seller: wallets.ines, buyer: wallets.jonas };
  const { id, typedData, transactions } = await api('POST', `${T}/settlements`, {
    seller: parties.seller.address,
    buyer: parties.buyer.address,
    amount: '100.5',
    paymentToken: PUSD.address,
    payment: '1306.5',
    expiresAt: inDays(1),
  });
  const settlement = `${T}/settlements/${id}`;

  const { domain, types, message } = typedData;
  for (const [party, wallet] of Object.entries(parties)) {
    const signature = await wallet.signTypedData(domain, { Settlement: types.Settlement }, message);
    await api('POST', `${settlement}/signatures`, { party, signature });
    await send(wallet, transactions[party].approve);
  }
  await api('POST', `${settlement}/execute`, {});
  const { amount, payment } = await untilStatus(api, settlement, 'settled');
  say('Trade', `ines delivers ${amount} tokens and jonas pays ${payment} PUSD, in one transaction.`);
}

async function payDividend({ api, wallets, T }) {
  const { id } = await api('POST', `${T}/distributions`, {
    amount: '250',
    paymentToken: PUSD.address,
    treasury: wallets.treasury.address,
    withholding: [{ country: 'DE', percent: '26.375' }],
  });
  const distribution = `${T}/distributions/${id}`;

  const { transactions } = await untilStatus(api, distribution, 'awaiting-funding');
  for (const transaction of transactions) await send(wallets.treasury, transaction);
  await untilStatus(api, distribution, 'paid');

  const { items } = await api('GET', `${distribution}/shares`);
  for (const { ref, balance, net, tax } of items.sort((a, b) => a.ref.localeCompare(b.ref))) {
    say('Dividend', `${ref} holds ${balance} tokens, and is paid ${net} PUSD after a tax of ${tax}.`);
  }
}

async function redeem(context) {
  const { api, wallets, T } = context;
  const desk = wallets.redemptions.address;
  // The policy judges a transfer to the redemption wallet like any other, so that wallet is an investor's.
  await api('PUT', '/v1/investors/redemptions', {
    wallets: [desk],
    country: 'DE',
    kycLevel: 1,
    kycExpiresAt: inDays(365),
  });
  await api('PUT', `${T}/redemption-wallet`, { wallet: desk });

  const { contracts, decimals } = await api('GET', T);
  const { items: holders } = await api('GET', `${T}/holders`);
  for (const { ref, balance } of holders) {
    await transfer(wallets[ref], { address: contracts.token, decimals }, desk, balance);
    const { items } = await until(
      `the redemption of ${ref}`,
      () => api('GET', `${T}/redemptions?status=awaiting-confirmation`),
      (page) => page.items.length > 0,
    );
    const [{ id, from, amount }] = items;

    // The issuer pays outside Gatehouse, here 8 PUSD a token, and then confirms.
    const proceeds = formatUnits(parseUnits(amount, PUSD.decimals) * 8n, PUSD.decimals).replace(/\.0$/, '');
    await transfer(wallets.treasury, PUSD, from, proceeds);
    await api('POST', `${T}/redemptions/${id}/confirm`, {});
    const { burned } = await untilStatus(api, `${T}/redemptions/${id}`, 'burned');
    say('Redemption', `${ref} is paid ${proceeds} PUSD, and ${burned} tokens are burned.`);
  }

  const { supply } = await api('GET', T);
  const { intact } = await api('GET', '/v1/audit/verification');
  say('End', `The supply is ${supply}, and the audit log is ${intact ? 'intact' : 'broken'}.`);
}

function untilStatus(api, path, ...statuses) {
  return until(
    `${path} to be ${statuses.join(' or ')}`,
    () => api('GET', path),
    ({ status }) => statuses.includes(status),
  );
}

/** Waits until the chain has every accepted write, and the ledger every block so far. */
async function untilSynced({ api, provider, T }) {
  const head = await provider.getBlockNumber();
  await until(
    'the chain and the ledger to catch up',
    () => api('GET', `${T}/sync`),
    ({ inSync, indexedBlock }) => inSync && indexedBlock >= head,
  );
}
