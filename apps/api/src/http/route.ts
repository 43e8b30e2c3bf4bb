import { applyDecorators, HttpCode, SetMetadata, type Type } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { type AnyRole, type Role } from '@gatehouse/domain/access';
import type { Actor } from '@gatehouse/domain/common';
import { describeRoute } from './route-docs';

/** The roles that may read an issuer's records. */
export const READERS: readonly Role[] = ['compliance', 'issuance', 'auditor'];

export type JsonSchema = Record<string, unknown>;

export interface UploadLimits {
  /** For all files together. */
  maxBytes: number;
  /** Default 1, which must then be the raw body or the form's field `file`. */
  maxFiles?: number;
  /** A small text file that the route accepts. */
  example?: string;
}

export interface Signing {
  /** Where the signature is, for the documentation. */
  header: string;
  /** The header holds no signature, but a key that serves the feature's routes and no others. */
  isKey?: true;
  /** Default 1 MiB. */
  maxBytes?: number;
}

export interface RouteOptions {
  summary: string;
  description?: string;
  /** Who may call it. An issuer's `admin` may call whatever another of its roles may. */
  roles: readonly AnyRole[] | 'public';
  /**
   * A key that is limited to a token may call the routes that have its `:symbol`, and no others, unless this says so.
   * `query`: the parameter `token` names the token. `open`: the handler filters by `actor.token`, or shows nothing of
   * the issuer's. `closed`: despite its `:symbol`, the route reaches beyond the token.
   */
  limited?: 'query' | 'open' | 'closed';
  /** Of a success; default 200. */
  status?: number;
  /** A class with documented properties, or a schema. */
  answer?: Type | JsonSchema;
  /** The answer is `{items, nextCursor}`, and `answer` describes one item. */
  page?: boolean;
  /** Media types of an answer that is a file. */
  produces?: string[];
  /** The write may need the chain, so its answer may have an `operation`. */
  chain?: boolean;
  /** Under four eyes the write may have to wait, and is then answered 202 with a proposal. This only documents it. */
  mayWait?: boolean;
  /** Reads the answer again after `Prefer: wait`, for a result that the chain completes. */
  afterWait?: (controller: never, actor: Actor, answer: never) => Promise<object>;
  /** The answer is itself the operation that `Prefer: wait` waits for. */
  waitsForItself?: boolean;
  /** The schema of a body that the handler takes as `unknown` and checks itself. */
  body?: JsonSchema;
  /** Named bodies; without them, the example is made of the fields' own. */
  examples?: Record<string, { summary?: string; description?: string; value: unknown }>;
  /** The body is a file or a multipart form, not JSON. */
  upload?: UploadLimits;
  /** A public route whose caller signs the body. It is not parsed: the handler takes `@Signed()`, and verifies it. */
  signed?: Signing;
  /** The answer holds a secret, and is stored for replay only in encrypted form. */
  secret?: boolean;
  /**
   * The route is asked so often that Nest's own pipeline is left out where it can be: see `DirectRoutes`. Its handler
   * changes nothing. Unless it is public, it takes the caller, the parameters and the JSON body, in that order.
   */
  direct?: boolean;
  /** Fields of the body that a proposal keeps encrypted, and does not show. */
  secretFields?: readonly string[];
  /** By status, the errors that are this route's own. */
  errors?: Record<number, string>;
}

const ROUTE = Symbol('ROUTE');

/** Declares who may call a route, and documents it. A route without it is closed. */
export function Route(options: RouteOptions): MethodDecorator {
  const direct: MethodDecorator = (prototype, name, descriptor) =>
    RouteConfig({ direct: { controller: prototype.constructor, handler: descriptor.value } })(
      prototype,
      name,
      descriptor,
    );
  return applyDecorators(
    SetMetadata(ROUTE, options),
    HttpCode(options.status ?? 200),
    ...describeRoute(options),
    ...(options.direct ? [direct] : []),
  );
}

export function routeOf(handler: object): RouteOptions | undefined {
  return Reflect.getMetadata(ROUTE, handler) as RouteOptions | undefined;
}
