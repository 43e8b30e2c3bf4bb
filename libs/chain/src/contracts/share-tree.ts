import { SimpleMerkleTree } from '@openzeppelin/merkle-tree';
import { keccak256 } from 'ethers';
import { bytesOf } from './create2';

// A distribution's tree is built a page of shares at a time: each page is a tree, and their roots are the leaves of one
// more. Pairs are hashed in sorted order, so a share's proof is its proof within the page followed by the page's own.

const NODE = 32;

/** A leaf, as the Distributor contract takes it. */
export interface Share {
  index: number;
  /** "0" for a wallet of nobody. */
  investor: string;
  wallet: string;
  amount: string;
}

export interface TreePage {
  root: string;
  /** All its nodes in the order of a binary heap, so that a proof is read without hashing. */
  nodes: Buffer;
}

/** The standard leaf of (uint32, uint64, address, uint256). An ABI coder would take longer than the hashing. */
export function leafOf({ index, investor, wallet, amount }: Share): string {
  const words = [index, investor, wallet, amount].map((value) => BigInt(value).toString(16).padStart(64, '0'));
  return keccak256(bytesOf(keccak256(Buffer.from(words.join(''), 'hex'))));
}

export function buildPage(leaves: string[]): TreePage {
  const tree = SimpleMerkleTree.of(leaves, { sortLeaves: false });
  return { root: tree.root, nodes: Buffer.concat(tree.dump().tree.map(bytesOf)) };
}

/** The proof of the leaf that was given at `offset`, up to the page's root. */
export function proofIn(nodes: Buffer, offset: number): string[] {
  const proof: string[] = [];
  for (let node = nodes.length / NODE - 1 - offset; node > 0; node = (node - 1) >> 1) {
    const sibling = node % 2 === 1 ? node + 1 : node - 1;
    proof.push(`0x${nodes.toString('hex', sibling * NODE, (sibling + 1) * NODE)}`);
  }
  return proof;
}
