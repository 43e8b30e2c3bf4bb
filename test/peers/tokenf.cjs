// A real TokenF 0.2.0 token, compiled from its package's sources, for tests and benchmarks.
const { readFileSync } = require('node:fs');
const { dirname } = require('node:path');
const { Contract, keccak256 } = require('ethers');
const { compileForeign } = require('../../scripts/solidity.cjs');
const { deployArtifact, mined } = require('./deploy.cjs');

/** TokenF needs the OpenZeppelin 4 that is installed beside it. */
const TOKENF_HOME = dirname(require.resolve('@tokenf/contracts/package.json'));

let compiled;

function artifacts() {
  const read = (name) => readFileSync(require.resolve(name, { paths: [TOKENF_HOME] }), 'utf8');
  compiled ??= compileForeign('test/peers/TokenFPeer.sol', read);
  return compiled;
}

/** A token of 18 decimals with no modules. The signer is its administrator and its agent. */
async function deployTokenF(signer, { name = 'TokenF token', symbol = 'TKF' } = {}) {
  const { PeerToken, PeerRegulatoryFacet, PeerKycFacet } = artifacts();
  const facets = [await deployArtifact(signer, PeerRegulatoryFacet), await deployArtifact(signer, PeerKycFacet)];
  const diamond = await deployArtifact(signer, PeerToken);
  await mined(diamond.setUp(name, symbol, ...facets));
  const ofFacets = [...PeerRegulatoryFacet.abi, ...PeerKycFacet.abi].filter((entry) => /Modules/.test(entry.name));
  return { signer, token: new Contract(diamond.target, [...PeerToken.abi, ...ofFacets], signer) };
}

/** Has a module judge `transfer` by these of its topics. */
async function judgeTransfers(token, module, topicNames) {
  const topics = await Promise.all(topicNames.map((name) => module[name]()));
  await mined(module.addClaimTopics(keccak256(token.interface.getFunction('transfer').selector), topics));
}

/** TokenF's own KYC module, for both parties of a transfer. Gives the SBT, whose `issue(wallets)` admits them. */
async function addSbtModule({ signer, token }) {
  const sbt = await deployArtifact(signer, artifacts().PeerSbt);
  const module = await deployArtifact(signer, artifacts().PeerSbtModule);
  await mined(module.setUp(token, sbt));
  await judgeTransfers(token, module, ['HAS_SOUL_SENDER_TOPIC', 'HAS_SOUL_RECIPIENT_TOPIC']);
  await mined(token.addKYCModules([module]));
  return sbt;
}

/** TokenF's own module for the least and the most that a transfer may move. */
async function addLimitsModule({ signer, token }, min, max) {
  const module = await deployArtifact(signer, artifacts().PeerLimitsModule);
  await mined(module.setUp(token, min, max));
  await judgeTransfers(token, module, ['MIN_TRANSFER_LIMIT_TOPIC', 'MAX_TRANSFER_LIMIT_TOPIC']);
  await mined(token.addRegulatoryModules([module]));
  return module;
}

module.exports = { addLimitsModule, addSbtModule, deployTokenF };
