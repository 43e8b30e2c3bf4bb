import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { OpenAPIObject } from '@nestjs/swagger';
import { ISSUER_HEADER, type OidcEndpoints, OidcProvider, PLATFORM } from '@gatehouse/domain/access';
import { type OidcSettings, SETTINGS, type Settings } from '@gatehouse/domain/settings';

const REDIRECT_PAGE = '/oauth2-redirect.html';

export type SignIn = OidcSettings & OidcEndpoints;

/** How Swagger UI signs in, if it has a client and the provider answers. */
export async function findSignIn(app: NestFastifyApplication): Promise<SignIn | undefined> {
  const { oidc } = app.get<Settings>(SETTINGS);
  if (oidc?.clientId === undefined) return undefined;
  const endpoints = await app.get(OidcProvider).endpoints();
  return endpoints && { ...oidc, ...endpoints };
}

/** Offers sign-in beside the key, on every route of an issuer. */
export function describeSignIn(document: OpenAPIObject, { authorizationUrl, tokenUrl, scopes }: SignIn): void {
  const authorizationCode = {
    authorizationUrl,
    tokenUrl,
    scopes: Object.fromEntries(scopes.map((scope) => [scope, ''])),
  };
  Object.assign(document.components?.securitySchemes ?? {}, {
    'sign-in': { type: 'oauth2', description: 'Leave the secret empty.', flows: { authorizationCode } },
    issuer: {
      type: 'apiKey',
      in: 'header',
      name: ISSUER_HEADER,
      description: "The issuer's id, only for a signed-in user who has roles with several.",
    },
  });
  for (const item of Object.values(document.paths)) {
    for (const operation of [item.get, item.post, item.put, item.patch, item.delete]) {
      const roles = (operation && (Reflect.get(operation, 'x-roles') as string[] | undefined)) ?? [];
      if (roles.some((role) => role !== PLATFORM))
        operation?.security?.push({ 'sign-in': scopes }, { 'sign-in': scopes, issuer: [] });
    }
  }
}

export function signInOptions({ clientId, scopes, audience, audienceParameter }: SignIn): object {
  const additionalQueryStringParams = audienceParameter === 'none' ? {} : { [audienceParameter]: audience };
  return { initOAuth: { clientId, scopes, usePkceWithAuthorizationCodeGrant: true, additionalQueryStringParams } };
}

/** From `/docs`, Swagger UI looks for its return page at the root, and its files are under `/docs/`. */
export function serveRedirectPage(app: NestFastifyApplication): void {
  app
    .getHttpAdapter()
    .getInstance()
    .get(REDIRECT_PAGE, ({ url }, reply) => reply.redirect(`/docs${REDIRECT_PAGE}${url.replace(/^[^?]*/, '')}`));
}
