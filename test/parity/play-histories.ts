import fc from 'fast-check';
import type { History } from './arbitraries';
import type { ChainToken } from './chain-token';
import type { ChainWitness, Coverage } from './chain-witness';
import { Player } from './player';

/** Plays random histories, each from the chain's present state, until they have made that many moves. */
export async function playHistories(
  onChain: ChainToken,
  histories: fc.Arbitrary<History>,
  Witness: typeof ChainWitness,
  { coverage, moves, seed }: { coverage: Coverage; moves: number; seed: number },
) {
  const property = fc.asyncProperty(histories, async (history) => {
    const snapshot = await onChain.chain.rpc('evm_snapshot');
    const player = new Player(history);
    const witness = new Witness(onChain, player, coverage);
    try {
      await onChain.setTime(player.book.now);
      await player.play(witness);
      await witness.audit();
    } finally {
      await onChain.chain.rpc('evm_revert', snapshot);
    }
  });
  const goal = coverage.moves + moves;
  for (let round = 0; coverage.moves < goal; round += 1) {
    await fc.assert(property, { seed: seed + round, numRuns: 1, endOnFailure: true, unbiased: true });
  }
}
