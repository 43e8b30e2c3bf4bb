import type { INestApplication } from '@nestjs/common';
import { DiscoveryService } from '@nestjs/core';
import type { JsonSchema } from '../http';

/** A controller whose schemas are known only at run time. Routes point at them as `#/components/schemas/NAME`. */
export interface HasSchemas {
  openApiSchemas(): Record<string, JsonSchema>;
}

export function schemasOfControllers(app: INestApplication): Record<string, JsonSchema> {
  const controllers = app.get(DiscoveryService).getControllers();
  const schemas = controllers.map(({ instance }) => (instance as Partial<HasSchemas>).openApiSchemas?.());
  return Object.assign({}, ...schemas) as Record<string, JsonSchema>;
}
