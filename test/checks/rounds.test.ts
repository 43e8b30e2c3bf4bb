import { Rounds } from '@gatehouse/domain/common';

/** Rounds that end only when the test says so. */
function heldRounds() {
  const begun: { questions: string[]; end: () => void; fail: (error: Error) => void }[] = [];
  const rounds = new Rounds<string, string[]>(
    (_, questions) => new Promise((resolve, fail) => begun.push({ questions, end: () => resolve(questions), fail })),
  );
  return { begun, ask: (question: string, share?: number) => rounds.ask('topic', question, share) };
}

const pass = (ms: number) => jest.advanceTimersByTimeAsync(ms);

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test('whoever asks during a round gets the next, even if that round fails', async () => {
  const { begun, ask } = heldRounds();
  const early = ask('early').catch((error) => error.message);
  await pass(1);
  const late = Promise.all([ask('late'), ask('later')]);
  await pass(1);
  expect(begun).toHaveLength(1);
  begun[0]!.fail(new Error('lost'));
  await pass(1);
  begun[1]!.end();
  expect([await early, (await late)[0]]).toEqual(['lost', ['late', 'later']]);
});

test('small questions pass large ones, which keep their order', async () => {
  const { begun, ask } = heldRounds();
  void Promise.all([ask('large', 0.7), ask('huge', 2), ask('large too', 0.7), ask('small', 0.01)]);
  for (let round = 0; round < 3; round++) await pass(1).then(() => begun[round]!.end());
  expect(begun.map(({ questions }) => questions)).toEqual([['large', 'small'], ['huge'], ['large too']]);
});

test('rounds that hang hold up no others, up to three at once', async () => {
  const { begun, ask } = heldRounds();
  for (const question of ['a', 'b', 'c', 'd']) {
    void ask(question);
    await pass(600);
  }
  expect(begun.flatMap(({ questions }) => questions)).toEqual(['a', 'b', 'c']);
  begun[0]!.end();
  await pass(600);
  expect(begun.flatMap(({ questions }) => questions)).toEqual(['a', 'b', 'c', 'd']);
});
