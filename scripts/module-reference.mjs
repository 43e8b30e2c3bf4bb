// Writes docs/modules.md from the built registry. With --check it writes nothing, and fails if the page is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import modules from '../dist/libs/modules/src/index.js';

const PAGE = fileURLToPath(new URL('../docs/modules.md', import.meta.url));

const INTRODUCTION = `# Module reference

<!-- Written from the registry by \`npm run docs:modules\`. Edit the module's definition, not this page. -->

Every built-in module, as \`GET /v1/modules\` describes it. [Policies](policies.md) explains how they combine, and
[custom modules](custom-modules.md) how to add one. \`params\` may be left out where none is required.`;

const code = (value) => `\`${value}\``;

function table(header, rows) {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function typeOf(schema) {
  const { type, minimum, maximum, minItems, maxItems, items, 'x-value': value } = schema;
  const size = minItems ? `${minItems} to ${maxItems}` : `up to ${maxItems}`;
  if (schema.enum) return schema.enum.map(code).join(' or ');
  if (value === 'group') return `${size} conditions`;
  if (type === 'array') return `list of ${size} (${typeOf(items)})`;
  if (value || type !== 'integer') return value ?? type;
  return maximum < Number.MAX_SAFE_INTEGER ? `integer, ${minimum} to ${maximum}` : `integer, from ${minimum}`;
}

function parameterRows({ properties = {}, required = [] }, prefix = '') {
  return Object.entries(properties).flatMap(([name, schema]) => {
    const fallback = schema.default === undefined ? 'none' : code(schema.default);
    return [
      [code(prefix + name), typeOf(schema), required.includes(name) ? 'required' : fallback, schema.description],
      ...parameterRows(schema.items ?? {}, `${prefix}${name}[].`),
    ];
  });
}

function scopeOf({ on, operations, subject }) {
  const further = operations.filter((operation) => !on.includes(operation));
  return [
    `Judges: ${on.join(', ')}${further.length > 0 ? `; with \`on\`, also ${further.join(', ')}` : ''}.`,
    subject ? `Subject: ${subject}.` : 'No subject, so no `when` or `exempt`.',
  ].join(' ');
}

function section(entry) {
  const { name, kind, description, paramsSchema, example } = entry;
  const rows = parameterRows(paramsSchema);
  const usage = JSON.stringify({ module: name, ...(rows.length > 0 && { params: example }) });
  return [
    `### ${name}`,
    description,
    kind === 'regulatory' && scopeOf(entry),
    rows.length > 0 && table(['Parameter', 'Type', 'Default', 'Meaning'], rows),
    `\`\`\`json\n${usage}\n\`\`\``,
  ].filter(Boolean);
}

function chapter(title, kind) {
  const entries = modules.catalogue(modules.builtInModules).filter((entry) => entry.kind === kind);
  return [`## ${title}`, entries.map(({ name }) => `[${name}](#${name})`).join(', '), ...entries.flatMap(section)];
}

const text = [
  INTRODUCTION,
  ...chapter('KYC modules: conditions on one wallet', 'kyc'),
  ...chapter('Regulatory modules: rules on a move', 'regulatory'),
].join('\n\n');
const page = await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE });

if (!process.argv.includes('--check')) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, 'utf8') !== page) {
  console.error('docs/modules.md is out of date: run `npm run docs:modules`.');
  process.exitCode = 1;
}
