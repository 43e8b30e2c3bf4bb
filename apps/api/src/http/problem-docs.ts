import { getSchemaPath } from '@nestjs/swagger';
import { problem, PROBLEM_TYPE } from './problem';

export interface ProblemResponse {
  description: string;
  content: Record<string, { schema: { $ref: string }; example?: object }>;
}

/** Documents an error. The first "`code`: what happened." of the description also gives the example. */
export function problemResponse(status: number, description: string, extra?: object): ProblemResponse {
  const [, code, detail = ''] = /`([a-z-]+)`: ([^\n]*?\.)(?:\s|$)/.exec(description) ?? [];
  const example = code ? problem(status, code, detail.charAt(0).toUpperCase() + detail.slice(1), extra) : undefined;
  return { description, content: { [PROBLEM_TYPE]: { schema: { $ref: getSchemaPath('Problem') }, example } } };
}
