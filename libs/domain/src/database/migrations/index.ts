import type { Migration } from '../sql-migration';
import { access } from './access';
import { allowlistEntries } from './allowlist-entries';
import { investors } from './investors';
import { ledger } from './ledger';
import { operations } from './operations';
import { platform } from './platform';
import { tokens } from './tokens';

export const MIGRATIONS: Migration[] = [platform, investors, tokens, operations, ledger, access, allowlistEntries];
