import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GATES, policyTemplates, policyWarnings } from '@gatehouse/modules';
import { START, parsed } from './book';

const ROOT = join(__dirname, '../..');

test('the module reference is what the registry gives', () => {
  const script = join(ROOT, 'scripts/module-reference.mjs');
  expect(spawnSync(process.execPath, [script, '--check'], { encoding: 'utf8' })).toMatchObject({
    stderr: '',
    status: 0,
  });
});

test('the manual of policies has a valid example, and names every gate and template', () => {
  const manual = readFileSync(join(ROOT, 'docs/policies.md'), 'utf8');
  const [, example] = /```json\n(.*?)```/s.exec(manual)!;
  expect(policyWarnings(parsed(JSON.parse(example)), START)).toEqual([]);
  const names = [...GATES, ...policyTemplates(START).map(({ name }) => name)];
  expect(names.filter((name) => !manual.includes(`| \`${name}\``))).toEqual([]);
});
