import type { ExecutionContext, Type } from '@nestjs/common';
import { PARAMTYPES_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants';
import { RouteParamtypes } from '@nestjs/common/enums/route-paramtypes.enum';
import { type FieldFault, invalidInput } from '@gatehouse/domain/common';
import type { FastifyRequest } from 'fastify';
import { hazardsIn } from './body';
import { Faults, readDto, type Source } from './fields';

const MAX_REPORTED_FAULTS = 1000;

class NoFields {}

type Handled = Pick<ExecutionContext, 'getClass' | 'getHandler'>;
type InputTypes = Record<'params' | 'query' | 'body', Type<object>>;

const typesByHandler = new WeakMap<object, InputTypes>();

/** The DTOs of a handler's `@Param()`, `@Query()` and `@Body()`. What it does not ask for, it does not accept. */
function inputTypesOf(context: Handled): InputTypes {
  const handler = context.getHandler();
  const known = typesByHandler.get(handler);
  if (known) return known;

  const controller = context.getClass();
  const args = Object.keys((Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, handler.name) ?? {}) as object);
  const types = Reflect.getMetadata(
    PARAMTYPES_METADATA,
    controller.prototype as object,
    handler.name,
  ) as Type<object>[];
  const typeOf = (kind: RouteParamtypes): Type<object> =>
    types.find((_, index) => args.includes(`${kind}:${index}`)) ?? NoFields;
  const found = {
    params: typeOf(RouteParamtypes.PARAM),
    query: typeOf(RouteParamtypes.QUERY),
    body: typeOf(RouteParamtypes.BODY),
  };
  typesByHandler.set(handler, found);
  return found;
}

/**
 * Replaces a request's parameters, query and body with DTOs. A pipe sees one of them at a time, and only those that
 * the handler names, so it could neither report all faults at once nor refuse a query that nobody reads.
 */
export function validateInput(context: Handled, request: FastifyRequest): void {
  const types = inputTypesOf(context);
  let faults: FieldFault[] = [];
  const read = (type: Type<object>, input: unknown, source: Source): unknown => {
    try {
      return readDto(type, input, source);
    } catch (error) {
      if (!(error instanceof Faults)) throw error;
      faults = faults.concat(error.faults);
      return undefined;
    }
  };
  request.params = read(types.params, request.params, 'url');
  request.query = read(types.query, request.query, 'url');
  if (types.body === Object) faults = faults.concat(hazardsIn(request.body));
  else request.body = read(types.body, request.body, 'json');
  if (faults.length > 0) throw invalidInput(faults.slice(0, MAX_REPORTED_FAULTS));
}
