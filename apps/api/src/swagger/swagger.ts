import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { Tag, TAG_DESCRIPTIONS } from '../http/tags';
import { describeConventions, KEY_SCHEME } from './conventions';
import { PROBLEM_SCHEMA } from './problem-schema';
import { schemasOfControllers } from './schemas';
import { describeSignIn, findSignIn, serveRedirectPage, signInOptions } from './sign-in';
import { WALK_THROUGH } from './walk-through';
import { wholePagePlugin } from './whole-page';

const STYLE = `
  .swagger-ui .topbar { display: none }
  .swagger-ui .info { margin: 32px 0 8px }
  .swagger-ui .info .renderedMarkdown code { padding: 1px 4px }
  .swagger-ui .info li { margin: 4px 0 }
  .swagger-ui .scheme-container { padding: 10px 0 }
  .swagger-ui .parameter__name { white-space: nowrap }
  .swagger-ui .response-col_links, .swagger-ui .response-controls { display: none }
  .swagger-ui .curl-command, .swagger-ui .request-url { overflow-wrap: anywhere }
`;

/** The page keeps a key in the browser's storage, so it runs no script but its own, and talks only to the OIDC provider. */
const CONTENT_POLICY =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

/** Swagger UI groups routes by tag itself; other readers of the document follow the order of its paths. */
function inOrderOfTags(paths: OpenAPIObject['paths']): OpenAPIObject['paths'] {
  const tags: string[] = Object.values(Tag);
  const rank = ({ get, post, put, patch, delete: remove }: OpenAPIObject['paths'][string]): number =>
    tags.indexOf((get ?? post ?? put ?? patch ?? remove)?.tags?.[0] ?? '');
  return Object.fromEntries(Object.entries(paths).sort(([, a], [, b]) => rank(a) - rank(b)));
}

function createDocument(app: NestFastifyApplication): OpenAPIObject {
  const builder = new DocumentBuilder()
    .setTitle('Gatehouse')
    .setVersion('1')
    .setDescription(WALK_THROUGH)
    .addSecurity(KEY_SCHEME, {
      type: 'http',
      scheme: 'bearer',
      description: 'Paste an API key (`gh_…`). Programs send it as `Authorization: Bearer KEY` or `X-API-Key: KEY`.',
    });
  for (const [id, name] of Object.entries(Tag)) builder.addTag(name, TAG_DESCRIPTIONS[id as keyof typeof Tag]);

  const document = SwaggerModule.createDocument(app, builder.build(), {
    operationIdFactory: (controller, method) => `${controller.replace(/Controller$/, '')}_${method}`,
  });
  Object.assign(document.components?.schemas ?? {}, { Problem: PROBLEM_SCHEMA }, schemasOfControllers(app));
  describeConventions(document);
  return { ...document, paths: inOrderOfTags(document.paths) };
}

export async function serveSwagger(app: NestFastifyApplication): Promise<void> {
  const document = createDocument(app);
  const signIn = await findSignIn(app);
  if (signIn) {
    describeSignIn(document, signIn);
    serveRedirectPage(app);
  }
  const policy = signIn ? `${CONTENT_POLICY}; connect-src 'self' ${new URL(signIn.tokenUrl).origin}` : CONTENT_POLICY;
  app
    .getHttpAdapter()
    .getInstance()
    .addHook('onRequest', ({ url }, reply, done) => {
      if (url.startsWith('/docs')) void reply.header('content-security-policy', policy);
      done();
    });
  SwaggerModule.setup('docs', app, document, {
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    customSiteTitle: 'Gatehouse',
    customCss: STYLE,
    swaggerOptions: {
      plugins: [wholePagePlugin],
      persistAuthorization: true,
      tryItOutEnabled: true,
      displayRequestDuration: true,
      defaultModelsExpandDepth: 0,
      // The default sends the document's address to an outside validator.
      validatorUrl: null,
      ...(signIn && signInOptions(signIn)),
    },
  });
}
