import { Rota } from '../../libs/domain/src/drift/rota';
import { Arrivals } from '../../libs/domain/src/watching/arrivals';

describe('the moment whose facts count for a block', () => {
  const arrivals = new Arrivals();
  arrivals.note(7, 9000, 9010);
  arrivals.note(7, 10_400, 10_410);
  arrivals.note(9, 12_450, 12_460);

  test.each([
    ['the last look without it, if its own second began earlier', 8, 10, 10.4],
    ['its own second, if that began between the looks', 8, 12, 12],
    ["the last look without it, if the chain's clock is ahead", 9, 13, 10.4],
    ['the end of its second, if it came before the first look', 7, 8, 9],
  ])('is %s', (_title, block, timestamp, moment) => {
    expect(arrivals.momentOf(block, timestamp)).toBe(moment);
  });
});

describe('contracts that are asked how they stand', () => {
  const items = Array.from({ length: 100 }, (_, index) => ({ id: String(index) }));

  function rotaOf(restMs: number) {
    const rota = new Rota<{ id: string }>(32, () => restMs);
    const turn = (hash: string) => {
      const due = rota.turn(items, { hash });
      rota.asked(due, { hash });
      return due.map(({ id }) => id);
    };
    expect(turn('first')).toHaveLength(100);
    return { rota, turn };
  }

  test('cost no call while they rest, and one that gives cause shares its call', () => {
    const { rota, turn } = rotaOf(60_000);
    expect(turn('second')).toEqual([]);
    rota.hurry('99');
    const due = turn('third');
    expect([due[0], due.length]).toEqual(['99', 32]);
  });

  test('take one call a turn once they have rested, and none without a new block', () => {
    const { turn } = rotaOf(0);
    expect(turn('first')).toEqual([]);
    const turns = Array.from({ length: 5 }, () => turn('second'));
    expect(turns.map(({ length }) => length)).toEqual([32, 32, 32, 4, 0]);
    expect(new Set(turns.flat()).size).toBe(100);
  });
});
