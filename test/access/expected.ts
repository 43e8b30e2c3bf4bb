// Who may do what, written from the purpose of each role. Nothing here is read from the routes' own declarations.

export const ISSUER_ROLES = ['admin', 'compliance', 'issuance', 'kyc-provider', 'checker', 'auditor'];

const READERS = ['compliance', 'issuance', 'auditor'];
const ANYONE = [...ISSUER_ROLES, 'platform'];

/** `T` stands for /v1/tokens/{symbol}. The first row that matches holds, and `admin` joins every role of an issuer. */
const ROWS: [RegExp, string[]][] = [
  [/^\w+ \/v1\/(admin|issuers)\b/, ['platform']],
  [/^GET \/v1\/(me|networks|modules|policy-templates)$/, ANYONE],
  [/^GET \/v1\/(keys|sign-in-groups|webhooks.*)$/, ['auditor']],
  [/^\w+ \/v1\/webhooks\b/, ['admin']],
  [/^GET \/v1\/webhooks\b/, ['auditor']],
  [/^\w+ \/v1\/webhooks\b/, ['admin']],
  [/^GET \/v1\/vendors\b/, READERS],
  [/^\w+ \/v1\/vendors\b/, ['admin']],
  [/^POST \/v1\/keys\/{id}\/rotate$/, ['compliance', 'issuance']],
  [/^(POST \/v1\/keys|DELETE \/v1\/keys\/{id}|PUT \/v1\/(sign-in-groups|retention)|PATCH \/v1\/four-eyes)$/, ['admin']],
  [/^POST (T\/sync\/decisions|\/v1\/registries\/.*|\/v1\/operations\/{id}\/cancel)$/, ['admin']],
  [/^POST \/v1\/proposals\/{id}\/(approve|reject|withdraw)$/, ['compliance', 'issuance']],
  [/^GET \/v1\/(exports\/)?audit$/, ['compliance', 'auditor']],
  [/^GET \/v1\/(cases|(exports\/)?suspicious-activity)\b/, ['compliance', 'auditor']],
  [/^GET \/v1\/screening\/lists\b/, [...READERS, 'platform']],
  [/^\w+ \/v1\/screening\/lists\b/, ['compliance', 'platform']],
  [/^POST \/v1\/screening\/names$/, [...READERS, 'checker', 'platform']],
  [/^POST \/v1\/screening\/wallets$/, [...READERS, 'checker']],
  [/^POST \/v1\/screening\/transactions$/, ['compliance', 'issuance']],
  [/^GET \/v1\/applications$/, ['compliance', 'auditor']],
  [/^GET \/v1\/applications\/{id}$/, ['compliance', 'auditor', 'kyc-provider']],
  [/^POST \/v1\/applications\b(?!.*erasure)/, ['compliance', 'kyc-provider']],
  [/^PATCH \/v1\/screening\/settings$/, ['admin']],
  [/^GET \/v1\/audit\/verification$/, ['compliance', 'auditor']],
  [/^(PUT|PATCH) \/v1\/investors\/{ref}$/, ['compliance', 'kyc-provider']],
  [/^GET \/v1\/(investors\/{ref}|operations\/{id})$/, [...READERS, 'kyc-provider']],
  [/^(POST T\/checks(\/batch)?|GET T\/(eligibility\/{wallet}|sync))$/, [...READERS, 'checker']],
  [/^GET T\/settlements\/{id}\/check$/, [...READERS, 'checker']],
  [/^POST T\/(distributions|settlements)\/{id}\/cancel$/, ['compliance', 'issuance']],
  [/^(POST T\/(distributions|settlements)\b.*|PATCH T)$/, ['issuance']],
  [/^POST T\/policies\/(validate|impact)$/, READERS],
  [/^(GET T\/offerings(\/{id})?|POST T\/offerings\/{id}\/(redemption-)?quotes)$/, [...READERS, 'checker']],
  [/^PUT T\/offerings\/{id}\/treasury$/, ['admin']],
  [/^POST T\/offerings\/{id}\/deposit-quotes$/, READERS],
  [/^POST T\/offerings\/{id}\/(pause|close)$/, ['compliance', 'issuance']],
  [/^(POST T\/offerings(\/{id}\/withdrawals)?|(POST|DELETE) \/v1\/ticker-reservations.*)$/, ['issuance']],
  [/^(PUT|POST|DELETE) \/v1\/(bank|broker)(\/rotate-\w+)?$/, ['admin']],
  [/^POST T\/(orders\/{id}\/cancel|redemptions\/{id}\/reject)$/, ['compliance', 'issuance']],
  [/^POST (T\/redemptions\/{id}\/return|\/v1\/payments\/{id}\/erase-payer)$/, ['compliance']],
  [/^POST (T\/(orders|redemptions)|\/v1\/(payments|broker\/issuances))\b/, ['issuance']],
  [/^(PUT|DELETE) T\/(broker-asset|redemption-wallet)$/, ['issuance']],
  [/^POST (\/v1\/tokens|T\/mints|T\/burns|\/v1\/imports\/mints)$/, ['issuance']],
  [/^POST T\/(policies|policies\/{version}\/activate|forced-transfers|pause|unpause)$/, ['compliance']],
  [/^POST \/v1\/(investors\/{ref}|wallets\/{address})\/(block|unblock|recoveries)$/, ['compliance']],
  [/^GET (T|T\/holders|T\/policies|\/v1\/(investors|tokens|operations|proposals|four-eyes))$/, READERS],
];

/** Routes outside T that a key limited to a token may call, and those inside that it may not. */
const BY_QUERY =
  /^\w+ \/v1\/(imports\/(mints|lockups|holder-dates|approvals|policies)|exports\/(register|transfers|violations))$/;
const FILTERED =
  /^\w+ \/v1\/(me|networks|modules|policy-templates|proposals.*|keys\/{id}\/rotate)$|^GET \/v1\/(tokens|operations(\/{id})?)$/;
const SHARED_BY_TOKENS = /^(POST T\/investor-imports|PATCH T\/sync|POST T\/mirrors|POST T\/sync\/decisions)$/;

export function nameOf({ method, path }: { method: string; path: string }): string {
  return `${method} ${path.replace('/v1/tokens/{symbol}', 'T')}`;
}

/** A route that no row names may let in readers if it is a GET, and else compliance: those at most. */
export function expectedCallers(name: string): { roles: string[]; exactly: boolean } {
  const row = ROWS.find(([pattern]) => pattern.test(name));
  const roles = row?.[1] ?? (name.startsWith('GET ') ? READERS : ['compliance']);
  return { roles: roles.join() === 'platform' ? roles : ['admin', ...roles], exactly: row !== undefined };
}

export function reachOfLimitedKey(name: string): 'own token' | 'filtered' | 'none' {
  if (FILTERED.test(name)) return 'filtered';
  // Such a key cannot have the role admin.
  if (expectedCallers(name).roles.every((role) => role === 'admin')) return 'none';
  return BY_QUERY.test(name) || (/^\w+ T\b/.test(name) && !SHARED_BY_TOKENS.test(name)) ? 'own token' : 'none';
}
