import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import {
  type ModuleRegistry,
  builtInModules,
  callKey,
  catalogue,
  modulesOfPackage,
  needsOf,
  policySchemas,
} from '@gatehouse/modules';
import { SanctionsOracleModule__factory } from '../../libs/chain/src/generated';
import { Book, START, addressOf, is, option, rule } from '../modules/book';
import { type TestChain, startChain } from '../support/chain';
import { ANVIL_FLAGS, ChainToken, namesOf } from './chain-token';

const PACKAGE = join(__dirname, '../../examples/cooling-off');

let chain: TestChain;
let coolingOff: object;
let registry: ModuleRegistry;

/** A third party's condition, made of a contract that is at hand. */
const notListed = {
  ...builtInModules.find('sanctions-oracle'),
  name: 'not-listed',
  bytecode: SanctionsOracleModule__factory.bytecode,
  encode: ({ contract }: { contract: string }) => ({ params: [['address', contract]] }),
};

beforeAll(async () => {
  execFileSync(process.execPath, [join(PACKAGE, 'build.js')]);
  [coolingOff] = modulesOfPackage(createRequire(__filename)(PACKAGE)) as object[];
  registry = builtInModules.with([coolingOff, notListed]);
  chain = await startChain(ANVIL_FLAGS);
});

afterAll(() => chain.stop());

test('a package adds its module to the catalogue and the schemas, and to that registry alone', () => {
  expect(catalogue(registry).find(({ name }) => name === 'cooling-off')).toMatchObject({
    kind: 'regulatory',
    paramsSchema: { required: ['seconds'] },
  });
  expect(policySchemas(registry)).toHaveProperty('CoolingOffRule');
  expect(builtInModules.find('cooling-off')).toBeUndefined();
});

test.each([
  [{ name: 'lockup' }, 'The module "lockup" is not well defined: name is taken'],
  [{ name: 'paused' }, 'name is taken'],
  [{ name: 'Cooling Off' }, 'name must be lower-case words joined by hyphens'],
  [{ bytecode: undefined, on: [] }, 'bytecode is required; on must have at least 1 item'],
  [{ kind: 'rule' }, 'kind must be "kyc" or "regulatory"'],
  [{ kind: 'kyc', definesGroups: true }, 'definesGroups is only for the facts that the registry recounts holders by'],
  [{ example: { seconds: 0 } }, 'example.seconds must be at least 1'],
  [{ params: () => null }, 'params failed: '],
])('a definition with %j is refused', (changes, message) => {
  expect(() => builtInModules.with([{ ...coolingOff, ...changes }])).toThrow(message);
});

test('a package must export a list of modules', () => {
  expect(modulesOfPackage({ default: { modules: [coolingOff] } })).toEqual([coolingOff]);
  expect(() => modulesOfPackage({ modules: [] })).toThrow('A package of modules must export "modules"');
});

test("a third party's rule and condition mean the same on chain, and the rule's state carries over", async () => {
  const book = new Book(0, registry);
  const onChain = await new ChainToken(chain).deploy(0);
  const oracle = addressOf('oracle');
  // Says that the wallet of D, and no other, is listed.
  await chain.rpc('anvil_setCode', oracle, `0x60043573${addressOf('D').slice(2)}145f5260205ff3`);
  for (const ref of 'ABCD') book.investor(ref);
  book.link('A2', 'A');
  await onChain.registry.send(
    'setInvestors',
    [...book.investors.values()].map((it) => onChain.recordOf(book, it)),
  );

  async function activate(seconds: number) {
    book.use(
      [rule('cooling-off', { seconds }, { exempt: ['C'] })],
      [option('clean', is('not-listed', { contract: oracle }))],
    );
    await onChain.activate(await onChain.prepare(book.policy!, book.generations), book.version);
  }
  async function move(from: string | undefined, to: string, amount: number) {
    const next = book.moveOf(from ? 'transfer' : 'mint', { from, to }, amount);
    const { calls } = needsOf(book.policy, [next]);
    (await onChain.probe(calls)).forEach((answer, index) => book.state.answers.set(callKey(calls[index]), answer));
    const verdict = book.attempt(next);
    expect(await onChain.refusals(next)).toEqual(namesOf(verdict.reasons));
    expect(await onChain.move(next)).toBe(verdict.allowed);
    return verdict;
  }

  await activate(3600);
  for (const [from, to] of [
    [undefined, 'A'],
    ['A', 'A2'],
    ['A2', 'C'],
    ['C', 'B'],
    ['C', 'B'],
  ]) {
    expect((await move(from, to!, { A: 9, A2: 5, C: 2, B: 1 }[to!]!)).allowed).toBe(true);
  }
  expect(await move('A', 'B', 1)).toMatchObject({
    messages: ['The sender must wait 1 hour after a transfer, until 2030-01-01T01:00:00Z.'],
    maxAmount: 0n,
    allowedFrom: START + 3600,
  });
  expect((await move('B', 'D', 1)).reasons).toMatchObject([{ code: 'not-eligible', party: 'receiver' }]);

  await activate(60);
  await onChain.setTime((book.now += 59));
  expect((await move('A', 'B', 1)).allowedFrom).toBe(START + 60);
  await onChain.setTime((book.now += 1));
  expect((await move('A', 'B', 1)).allowed).toBe(true);
});
