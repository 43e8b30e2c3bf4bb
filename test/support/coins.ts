import { type Contract, ContractFactory, type Signer } from 'ethers';
import { compile } from '../../scripts/solidity.cjs';

/** For `OddCoin.setAnswer`. */
export const Answer = { True: 0, Nothing: 1, FalseWithoutMoving: 2, FalseAfterMoving: 3, TrueWithoutMoving: 4 };

async function deployFile(signer: Signer, file: string, ...args: unknown[]): Promise<Contract> {
  const [{ abi, bytecode }] = Object.values<{ abi: object[]; bytecode: string }>(compile([file]));
  const contract = await new ContractFactory(abi, bytecode, signer).deploy(...args);
  return (await contract.waitForDeployment()) as Contract;
}

/** A payment token that anyone can mint, and that behaves well until it is told otherwise. */
export const deployCoin = (signer: Signer, decimals = 6) =>
  deployFile(signer, 'test/contracts/fixtures/OddCoin.sol', decimals);

/** A feed of eight decimals that reports 100 until `report` says otherwise. */
export const deployFeed = (signer: Signer) => deployFile(signer, 'contracts/sandbox/PlayFeed.sol');
