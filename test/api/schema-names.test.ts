import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const SOURCE = 'apps/api/src';

// Swagger names a schema after its class, and of two with one name it silently shows only one.
test('no two classes of the API share a name', () => {
  const names = readdirSync(SOURCE, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .flatMap((file) => [...readFileSync(join(SOURCE, file), 'utf8').matchAll(/^(?:export )?class (\w+)/gm)])
    .map(([, name]) => name);
  expect(names).toContain('Operation');
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});
