// Compiles the contract to dist/CoolingOffRule.json.
const { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const solc = require('solc');

const CONTRACT = 'CoolingOffRule';

function findImport(name) {
  // Inside a checkout of Gatehouse, its contracts are two folders up and nothing needs installing.
  const inCheckout = join(__dirname, '../..', name.replace(/^gatehouse\//, ''));
  return { contents: readFileSync(existsSync(inCheckout) ? inCheckout : require.resolve(name), 'utf8') };
}

const input = {
  language: 'Solidity',
  sources: { [CONTRACT]: { content: readFileSync(join(__dirname, `${CONTRACT}.sol`), 'utf8') } },
  settings: {
    evmVersion: 'cancun',
    optimizer: { enabled: true },
    // The administrator verifies a hash of the code, which should not change with a comment.
    metadata: { appendCBOR: false, bytecodeHash: 'none' },
    outputSelection: { [CONTRACT]: { [CONTRACT]: ['evm.bytecode.object'] } },
  },
};

const { errors = [], contracts } = JSON.parse(solc.compile(JSON.stringify(input), { import: findImport }));
if (errors.length > 0) throw new Error(errors.map(({ formattedMessage }) => formattedMessage).join('\n'));

const output = join(__dirname, 'dist', `${CONTRACT}.json`);
const partial = `${output}.${process.pid}`;
mkdirSync(join(__dirname, 'dist'), { recursive: true });
writeFileSync(partial, JSON.stringify({ bytecode: `0x${contracts[CONTRACT][CONTRACT].evm.bytecode.object}` }));
renameSync(partial, output);
