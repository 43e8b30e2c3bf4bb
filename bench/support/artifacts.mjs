import { compile } from '../../scripts/solidity.cjs';

/** One of the benchmarks' own contracts, compiled as the product's are. */
export function benchArtifact(name) {
  return compile([`bench/support/contracts/${name}.sol`])[name];
}
