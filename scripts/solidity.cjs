// Compiles Solidity with the npm compiler, for the product's build, for test fixtures and for third-party modules.
const { createHash, randomUUID } = require('node:crypto');
const { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } = require('node:fs');
const { join, posix, resolve } = require('node:path');

const ROOT = resolve(__dirname, '..');
/** EIP-170 and EIP-3860, in bytes. */
const SIZE_LIMITS = { deployedBytecode: 24_576, bytecode: 49_152 };
const SETTINGS = {
  evmVersion: 'cancun',
  viaIR: true,
  // More runs make transfers cheaper and code larger; the manager is the first to reach the limit on size.
  optimizer: { enabled: true, runs: 2000 },
  // Addresses derive from bytecode, and the metadata hash would make them depend on comments.
  metadata: { appendCBOR: false, bytecodeHash: 'none' },
};
const IMPORT = /^\s*import\s[^;]*?["']([^"']+)["'][^;]*;/gm;

/** The Solidity files under a directory of the repository, as sorted paths from its root. */
function solidityFiles(directory) {
  return readdirSync(join(ROOT, directory), { recursive: true })
    .filter((path) => path.endsWith('.sol'))
    .map((path) => posix.join(directory, path.replaceAll('\\', '/')))
    .sort();
}

/** A source is a file of the repository or of a package. `gatehouse/` is how a third party names this one. */
function readSource(name) {
  const local = join(ROOT, name.replace(/^gatehouse\//, ''));
  return readFileSync(existsSync(local) ? local : require.resolve(name), 'utf8');
}

function withImports(files, read) {
  const sources = {};
  const add = (name) => {
    if (sources[name]) return;
    sources[name] = { content: files.includes(name) ? readSource(name) : read(name) };
    for (const [, path] of sources[name].content.matchAll(IMPORT)) {
      add(path.startsWith('.') ? posix.join(posix.dirname(name), path) : path);
    }
  };
  files.forEach(add);
  return sources;
}

function compilerInput(files, { read = readSource, settings = SETTINGS } = {}) {
  const outputs = { '*': ['abi', 'evm.bytecode.object', 'evm.deployedBytecode.object'] };
  const outputSelection = Object.fromEntries(files.map((file) => [file, outputs]));
  return JSON.stringify({
    language: 'Solidity',
    sources: withImports(files, read),
    settings: { ...settings, outputSelection },
  });
}

/** A hash of all that decides the result of compiling these files. */
function contentHash(files, options) {
  return createHash('sha256')
    .update(require('solc/package.json').version)
    .update(compilerInput(files, options))
    .digest('hex');
}

function runCompiler(files, options) {
  // Loading the compiler takes a second, so it waits until the cache has missed.
  const { errors = [], contracts } = JSON.parse(require('solc').compile(compilerInput(files, options)));
  const tolerated = options?.tolerated ?? ['info'];
  const faults = errors
    .filter(({ severity }) => !tolerated.includes(severity))
    .map(({ formattedMessage }) => formattedMessage);
  const artifacts = {};
  for (const [name, { abi, evm }] of Object.values(contracts ?? {}).flatMap(Object.entries)) {
    artifacts[name] = { abi };
    for (const [part, limit] of Object.entries(SIZE_LIMITS)) {
      const code = evm?.[part].object ?? '';
      if (code.length / 2 > limit) faults.push(`${name}: ${part} is ${code.length / 2} bytes, over ${limit}.`);
      artifacts[name][part] = `0x${code}`;
    }
  }
  if (faults.length > 0) throw new Error(`Solidity did not compile cleanly:\n\n${faults.join('\n')}`);
  return artifacts;
}

function compileCached(files, options) {
  const directory = process.env.GATEHOUSE_BUILD_CACHE || join(ROOT, '.cache');
  const cached = join(directory, `solc-${contentHash(files, options)}.json`);
  if (existsSync(cached)) return JSON.parse(readFileSync(cached, 'utf8'));

  const artifacts = runCompiler(files, options);
  // Builds may share the cache, and none may read half a file.
  const partial = `${cached}.${randomUUID()}`;
  mkdirSync(directory, { recursive: true });
  writeFileSync(partial, JSON.stringify(artifacts));
  renameSync(partial, cached);
  return artifacts;
}

/**
 * Compiles files, given as paths from the repository's root, to `{ [contract]: { abi, bytecode, deployedBytecode } }`.
 * Throws on errors, warnings and oversize contracts. Results are cached in GATEHOUSE_BUILD_CACHE, or in `.cache`, file
 * by file: a change costs only the files that import it, and no contract's bytecode depends on what is built beside it.
 */
function compile(files) {
  const artifacts = {};
  for (const [name, artifact] of files.flatMap((file) => Object.entries(compileCached([file])))) {
    if (artifacts[name]) throw new Error(`Two contracts are named ${name}.`);
    artifacts[name] = artifact;
  }
  return artifacts;
}

/** Compiles a file whose imports are other people's, found by `read`, with the usual settings and warnings allowed. */
function compileForeign(file, read) {
  const settings = { evmVersion: SETTINGS.evmVersion, optimizer: { enabled: true, runs: 200 } };
  return compileCached([file], { read, settings, tolerated: ['info', 'warning'] });
}

module.exports = { ROOT, compile, compileForeign, contentHash, solidityFiles };
