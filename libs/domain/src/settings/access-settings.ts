import { messageOf, parseIpRange } from '../common';
import type { Environment } from './environment';

const AUDIENCE_PARAMETERS = ['none', 'resource', 'audience'] as const;

export interface OidcSettings {
  /** The provider's identifier, exactly as its tokens have it in `iss`. */
  provider: string;
  audience: string;
  groupsClaim: string;
  /** Of the public client that Swagger UI signs in as. */
  clientId: string | undefined;
  scopes: string[];
  /** The parameter by which Swagger UI asks for a token of that audience. */
  audienceParameter: (typeof AUDIENCE_PARAMETERS)[number];
}

export interface AccessSettings {
  /** Failed authentications a minute for one address; 0 lifts the limit. */
  authFailureLimit: number;
  /** CIDR ranges whose `X-Forwarded-For` is believed. */
  trustedProxies: string[];
  oidc: OidcSettings | undefined;
}

/** Whoever could alter the provider's answers on their way could sign in as anyone. */
export function isSecureUrl(text: unknown): text is string {
  const url = typeof text === 'string' ? URL.parse(text) : null;
  return (
    url?.protocol === 'https:' || (url?.protocol === 'http:' && /^(127\.0\.0\.1|\[::1]|localhost)$/.test(url.hostname))
  );
}

function readOidc(environment: Environment): OidcSettings | undefined {
  const provider = environment.text('GATEHOUSE_OIDC_PROVIDER');
  const audience = environment.text('GATEHOUSE_OIDC_AUDIENCE');
  const clientId = environment.text('GATEHOUSE_OIDC_CLIENT_ID');
  if ((provider ?? audience ?? clientId) === undefined) return undefined;
  if (!isSecureUrl(provider)) environment.fault('GATEHOUSE_OIDC_PROVIDER', 'must be an https URL, or http on loopback');
  if (audience === undefined) environment.fault('GATEHOUSE_OIDC_AUDIENCE', 'is required for sign-in');
  else if (audience === clientId) {
    environment.fault('GATEHOUSE_OIDC_AUDIENCE', "must differ from the client's id, or ID tokens would pass too");
  }
  return {
    provider: provider ?? '',
    audience: audience ?? '',
    clientId,
    groupsClaim: environment.text('GATEHOUSE_OIDC_GROUPS_CLAIM') ?? 'groups',
    scopes: (environment.text('GATEHOUSE_OIDC_SCOPES') ?? 'openid').split(/[\s,]+/),
    audienceParameter: environment.choice('GATEHOUSE_OIDC_AUDIENCE_PARAMETER', AUDIENCE_PARAMETERS, 'none'),
  };
}

export function readAccess(environment: Environment): AccessSettings {
  const fallback = environment.text('GATEHOUSE_RATE_LIMIT') === '0' ? 0 : 300;
  return {
    authFailureLimit: environment.integer('GATEHOUSE_AUTH_FAILURE_LIMIT', { min: 0, max: 1_000_000, fallback }),
    trustedProxies: environment.list('GATEHOUSE_TRUSTED_PROXIES').flatMap((range, index) => {
      try {
        return parseIpRange(range);
      } catch (error) {
        environment.fault('GATEHOUSE_TRUSTED_PROXIES', `item ${index + 1} ${messageOf(error)}`);
        return [];
      }
    }),
    oidc: readOidc(environment),
  };
}
