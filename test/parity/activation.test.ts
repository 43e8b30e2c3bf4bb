// Whatever validates must also be accepted by the chain.

import { COUNTRIES, POLICY_LIMITS, builtInModules, catalogue, policyTemplates } from '@gatehouse/modules';
import { Book, KYC, START, addressOf, is, option, rule } from '../modules/book';
import { type TestChain, startChain } from '../support/chain';
import { ANVIL_FLAGS, ChainToken } from './chain-token';

const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));

let chain: TestChain;
let onChain: ChainToken;
const book = new Book(18);

beforeAll(async () => {
  chain = await startChain(ANVIL_FLAGS);
  onChain = await new ChainToken(chain).deploy(18);
});

afterAll(() => chain.stop());

async function activate(json: unknown) {
  book.activate(json);
  const resolved = await onChain.prepare(book.policy!, book.generations);
  await onChain.activate(resolved, book.version);
  expect([...(await onChain.manager.view('policyHash'))]).toEqual([resolved.policy.hash]);
}

test.each(policyTemplates(START))('the template $name activates', ({ policy }) => activate(policy));

test.each(catalogue(builtInModules))('the example of $name activates', ({ name, kind, example }) =>
  activate(
    kind === 'kyc'
      ? { eligibility: [option(name, is(name, example))] }
      : { eligibility: KYC, rules: [rule(name, example)] },
  ),
);

test('a policy at every limit activates', async () => {
  const claim = (index: number) =>
    is('claim', { topic: `topic-${index}`, attesters: times(8, (n) => `attester-${n}`) });
  const side = [is('country', { deny: COUNTRIES.slice(0, 99) }), ...times(3, claim)];
  await activate({
    eligibility: times(POLICY_LIMITS.options, (index) =>
      option(`option ${index}`, is('sbt', { contract: addressOf(`sbt ${index}`) }), ...times(7, claim)),
    ),
    rules: times(POLICY_LIMITS.rules, (index) =>
      rule(
        'volume-limit',
        { max: '1' },
        {
          id: String(index).padEnd(64, '-'),
          when: { sender: side, receiver: side },
          exempt: times(POLICY_LIMITS.exempt, (n) => `investor ${index}.${n}`),
        },
      ),
    ),
  });
});
