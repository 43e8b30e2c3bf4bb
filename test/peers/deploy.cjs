const { ContractFactory } = require('ethers');

/** Waits until a transaction is mined, and gives its receipt. */
async function mined(sending) {
  return (await sending).wait();
}

async function deployArtifact(signer, { abi, bytecode }, ...args) {
  const contract = await new ContractFactory(abi, bytecode, signer).deploy(...args);
  await mined(contract.deploymentTransaction());
  return contract;
}

module.exports = { deployArtifact, mined };
