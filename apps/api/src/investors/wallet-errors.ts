export const LINK_ERRORS = [
  '`wallet-taken`: the wallet belongs to another investor.',
  '`wallet-has-lots`: the wallet has tokens in their holding period.',
  '`wallet-unlinking`: the wallet is still being unlinked.',
].join('\n\n');

export const TOO_MANY_WALLETS = '`too-many-wallets`: the investor would have more than 10 wallets.';
export const HOLDS_TOKENS = '`wallet-holds-tokens`: the wallet holds tokens, or is about to.';
export const LOST_WALLET = '`wallet-lost`: the wallet was recovered, and stays linked and blocked for good.';
