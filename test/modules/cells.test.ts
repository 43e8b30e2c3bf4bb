import { Cells } from '@gatehouse/modules';
import fc from 'fast-check';

const rule = fc.constantFrom('a', 'b');
const small = fc.bigInt(0n, 4n);
const step = fc.oneof(
  fc.record({ set: fc.tuple(rule, small, small) }),
  fc.record({ drop: fc.tuple(rule, fc.option(small, { nil: undefined })) }),
);

it("keeps an investor's cells as a map for each rule would", () => {
  const property = fc.property(fc.array(step, { maxLength: 30, size: 'max' }), small, (steps, fromKey) => {
    const cells = new Cells();
    const model = { a: new Map<bigint, bigint>(), b: new Map<bigint, bigint>() };
    for (const next of steps) {
      if ('set' in next) {
        const [id, key, value] = next.set;
        cells.set(id, key, value);
        if (value === 0n) model[id].delete(key);
        else model[id].set(key, value);
      } else {
        const [id, belowKey] = next.drop;
        cells.delete(id, belowKey);
        for (const key of model[id].keys()) if (key < (belowKey ?? 5n)) model[id].delete(key);
      }
      for (const [id, expected] of Object.entries(model)) {
        expect([...cells.get(id)]).toEqual([...expected]);
        const total = [...expected].reduce((sum, [key, value]) => (key >= fromKey ? sum + value : sum), 0n);
        expect(cells.total(id, fromKey)).toBe(total);
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
