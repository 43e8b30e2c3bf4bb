import { type ChainClient, RangeLogReader } from '@gatehouse/chain';

/** A history with 1,000 logs in each block from `busyFrom` to 30 blocks later, behind a node without limits. */
function readerOf(busyFrom: number) {
  const all = Array.from({ length: 30_000 }, (_, n) => ({ blockNumber: busyFrom + Math.floor(n / 1000), logIndex: n }));
  const logs = async ({ fromBlock, toBlock }: { fromBlock: number; toBlock: number }) =>
    all.filter(({ blockNumber }) => blockNumber >= fromBlock && blockNumber <= toBlock);
  return { all, reader: new RangeLogReader({ logs } as unknown as ChainClient) };
}

test('busy blocks after a long quiet come in bounded steps, and none is lost', async () => {
  const { all, reader } = readerOf(50_000);
  const steps: number[][] = [];
  for (let from = 0; from <= 60_000;) {
    const { logs, last } = await reader.ofRange(from, 60_000, ['0x']);
    steps.push(logs.map(({ logIndex }) => logIndex));
    from = last + 1;
  }
  expect(Math.max(...steps.map(({ length }) => length))).toBe(11_000);
  expect(steps.flat().join()).toBe(all.map(({ logIndex }) => logIndex).join());
});

test('single quiet blocks do not widen the next range', async () => {
  const { reader } = readerOf(50_000);
  for (let block = 0; block < 10; block++) await reader.ofRange(block, block, ['0x']);
  expect((await reader.ofRange(100, 40_000, ['0x'])).last).toBe(163);
});
