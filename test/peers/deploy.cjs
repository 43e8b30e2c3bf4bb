const { setTimeout: sleep } = require('node:timers/promises');
const { ContractFactory } = require('ethers');

/** Gives a transaction's receipt. ethers' own wait can miss a block that comes as it begins, and then waits for the next. */
async function mined(sending) {
  const transaction = await sending;
  while (!(await transaction.provider.getTransactionReceipt(transaction.hash))) await sleep(5);
  return transaction.wait();
}

async function deployArtifact(signer, { abi, bytecode }, ...args) {
  const contract = await new ContractFactory(abi, bytecode, signer).deploy(...args);
  await mined(contract.deploymentTransaction());
  return contract;
}

module.exports = { deployArtifact, mined };
