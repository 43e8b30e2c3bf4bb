import type { Migration } from '../sql-migration';
import { access } from './access';
import { allowlistEntries } from './allowlist-entries';
import { applications } from './applications';
import { attachments } from './attachments';
import { auditChain } from './audit-chain';
import { broker } from './broker';
import { cases } from './cases';
import { catalogue } from './catalogue';
import { checkers } from './checkers';
import { credentials } from './credentials';
import { deposits } from './deposits';
import { fourEyes } from './four-eyes';
import { furtherRegistries } from './further-registries';
import { history } from './history';
import { imports } from './imports';
import { investors } from './investors';
import { journal } from './journal';
import { ledger } from './ledger';
import { lockups } from './lockups';
import { lookups } from './lookups';
import { offerings } from './offerings';
import { operations } from './operations';
import { outsideContracts } from './outside-contracts';
import { payouts } from './payouts';
import { orders } from './orders';
import { platform } from './platform';
import { redemptions } from './redemptions';
import { proposalSecrets } from './proposal-secrets';
import { screeningLists } from './screening-lists';
import { sbts } from './sbts';
import { signers } from './signers';
import { tickers } from './tickers';
import { tokens } from './tokens';
import { vendors } from './vendors';
import { watchedTokens } from './watched-tokens';
import { watches } from './watches';
import { webhooks } from './webhooks';

export const MIGRATIONS: Migration[] = [
  platform,
  investors,
  tokens,
  operations,
  ledger,
  access,
  allowlistEntries,
  catalogue,
  lockups,
  imports,
  signers,
  credentials,
  fourEyes,
  history,
  webhooks,
  watches,
  auditChain,
  offerings,
  tickers,
  attachments,
  watchedTokens,
  cases,
  applications,
  vendors,
  proposalSecrets,
  journal,
  screeningLists,
  furtherRegistries,
  sbts,
  deposits,
  checkers,
  outsideContracts,
  payouts,
  orders,
  broker,
  redemptions,
  lookups,
];
