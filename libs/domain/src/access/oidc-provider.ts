import { Inject, Injectable } from '@nestjs/common';
import type { JWTPayload, JWTVerifyGetKey } from 'jose' with { 'resolution-mode': 'import' };
import { DomainError, isStorable, LOGGER, type Logger, messageOf } from '../common';
import { isSecureUrl, type OidcSettings, SETTINGS, type Settings } from '../settings';
import { unauthenticated } from './principal';

/** With a shared secret, or `none`, anyone who can check a token could also make one. */
const ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
];
const CLOCK_TOLERANCE_SECONDS = 30;
const TIMEOUT_MS = 5000;
/** How long a failure stands, so that callers cannot make the API hammer a provider that is down. */
const RETRY_AFTER_MS = 5000;
const LONGEST_CLAIM = 255;
const LATEST_TIME_MS = Date.UTC(9999, 0);

export interface SignedInUser {
  subject: string;
  name: string;
  groups: string[];
  expiresAt: Date;
}

export interface OidcEndpoints {
  authorizationUrl: string;
  tokenUrl: string;
}

interface Discovery extends OidcEndpoints {
  keyFor: JWTVerifyGetKey;
}

function isText(value: unknown): value is string {
  return typeof value === 'string' && value !== '' && value.length <= LONGEST_CLAIM && isStorable(value);
}

/** A claim by its whole name, which may be a URL, or else by a path such as `realm_access.roles`. */
function claimAt(payload: JWTPayload, name: string): unknown {
  const step = (value: unknown, member: string): unknown => (value as Record<string, unknown> | undefined)?.[member];
  return payload[name] ?? name.split('.').reduce(step, payload);
}

function userOf(payload: JWTPayload, { groupsClaim }: OidcSettings): SignedInUser {
  const { sub: subject, exp = 0 } = payload;
  if (!isText(subject)) throw unauthenticated('The token names no subject.');
  return {
    subject,
    name: [payload.preferred_username, payload.email, payload.name].find(isText) ?? subject,
    groups: [claimAt(payload, groupsClaim)].flat().filter(isText),
    expiresAt: new Date(Math.min(exp * 1000, LATEST_TIME_MS)),
  };
}

/** The OpenID Connect provider whose access tokens the API takes in place of a key. */
@Injectable()
export class OidcProvider {
  private discovery?: Promise<Discovery>;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Undefined for a credential that is no JWT, or where nobody signs in. */
  async verify(token: string): Promise<SignedInUser | undefined> {
    const { oidc } = this.settings;
    if (!oidc || !/^[\w-]+\.[\w-]+\.[\w-]*$/.test(token)) return undefined;
    const { jwtVerify } = await import('jose');
    const { keyFor } = await this.discover(oidc);
    const { payload } = await jwtVerify(token, keyFor, {
      issuer: oidc.provider,
      audience: oidc.audience,
      algorithms: ALGORITHMS,
      requiredClaims: ['sub', 'exp'],
      clockTolerance: CLOCK_TOLERANCE_SECONDS,
    }).catch((error: unknown) => {
      throw error instanceof DomainError ? error : unauthenticated(`The token is not valid: ${messageOf(error)}.`);
    });
    return userOf(payload, oidc);
  }

  /** Undefined where nobody signs in, and while the provider does not answer. */
  async endpoints(): Promise<OidcEndpoints | undefined> {
    const { oidc } = this.settings;
    return oidc && this.discover(oidc).catch(() => undefined);
  }

  private discover(oidc: OidcSettings): Promise<Discovery> {
    return (this.discovery ??= this.readConfiguration(oidc).catch((error: unknown) => {
      setTimeout(() => (this.discovery = undefined), RETRY_AFTER_MS).unref();
      throw this.unavailable(error);
    }));
  }

  private async readConfiguration({ provider }: OidcSettings): Promise<Discovery> {
    const response = await fetch(`${provider.replace(/\/$/, '')}/.well-known/openid-configuration`, {
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (!response.ok) throw new Error(`Its configuration answered ${response.status}.`);
    const found = (await response.json()) as Record<string, unknown>;
    const { jwks_uri: keysUrl, authorization_endpoint: authorizationUrl, token_endpoint: tokenUrl } = found;
    if (found.issuer !== provider) throw new Error('Its `issuer` is not exactly GATEHOUSE_OIDC_PROVIDER.');
    if (!isSecureUrl(keysUrl) || !isSecureUrl(authorizationUrl) || !isSecureUrl(tokenUrl)) {
      throw new Error('Its configuration lacks an https endpoint.');
    }

    const { createRemoteJWKSet, errors } = await import('jose');
    const keys = createRemoteJWKSet(new URL(keysUrl), { timeoutDuration: TIMEOUT_MS });
    const keyFor: JWTVerifyGetKey = (header, token) =>
      keys(header, token).catch((error: unknown) => {
        const tokenIsAtFault =
          error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys;
        throw tokenIsAtFault ? error : this.unavailable(error);
      });
    return { authorizationUrl, tokenUrl, keyFor };
  }

  private unavailable(err: unknown): DomainError {
    this.logger.warn({ err }, 'the OIDC provider is not usable');
    return new DomainError(
      'unavailable',
      'sign-in-unavailable',
      'The identity provider cannot be reached. Keys still work.',
    );
  }
}
