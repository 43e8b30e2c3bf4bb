// The real T-REX 4.1.6 suite, from the artifacts that its package ships, for tests and benchmarks.
const { AbiCoder, Contract, Wallet, ZeroAddress, getBytes, id, keccak256 } = require('ethers');
const { deployArtifact, mined } = require('./deploy.cjs');

const KYC_TOPIC = BigInt(id('KYC'));
const KeyPurpose = { management: 1, claim: 3 };
const ECDSA = 1;
const DAY = 86_400;

const artifactOf = (library, path) =>
  require(`${library}/artifacts/contracts/${path}.sol/${path.split('/').pop()}.json`);
const trex = (path) => artifactOf('@tokenysolutions/t-rex', path);
const onchainId = (path) => artifactOf('@onchain-id/solidity', path);
const hashOf = (types, values) => keccak256(AbiCoder.defaultAbiCoder().encode(types, values));

/** In the order in which the implementation authority takes them. */
const IMPLEMENTATIONS = {
  Token: 'token/Token',
  ClaimTopicsRegistry: 'registry/implementation/ClaimTopicsRegistry',
  IdentityRegistry: 'registry/implementation/IdentityRegistry',
  IdentityRegistryStorage: 'registry/implementation/IdentityRegistryStorage',
  TrustedIssuersRegistry: 'registry/implementation/TrustedIssuersRegistry',
  ModularCompliance: 'compliance/modular/ModularCompliance',
};

/** The implementations and the claim issuer, which any number of tokens can share. */
async function deployTrexPlatform(signer) {
  const owner = await signer.getAddress();
  const implementations = [];
  for (const path of Object.values(IMPLEMENTATIONS)) implementations.push(await deployArtifact(signer, trex(path)));
  const authorityCode = trex('proxy/authority/TREXImplementationAuthority');
  const authority = await deployArtifact(signer, authorityCode, true, ZeroAddress, ZeroAddress);
  await mined(authority.addAndUseTREXVersion([4, 1, 6], implementations));

  const identity = await deployArtifact(signer, onchainId('Identity'), owner, true);
  const identityAuthority = await deployArtifact(signer, onchainId('proxy/ImplementationAuthority'), identity);
  const claimIssuer = await deployArtifact(signer, onchainId('ClaimIssuer'), owner);
  const claimSigner = new Wallet(id('claim signer'));
  await mined(claimIssuer.addKey(hashOf(['address'], [claimSigner.address]), KeyPurpose.claim, ECDSA));
  return { authority, identityAuthority, claimIssuer, claimSigner };
}

/** A token behind the standard proxies that asks for one KYC claim. The signer is its owner and its agent. */
async function deployTrex(
  signer,
  { platform, name = 'T-REX token', symbol = 'TRX', decimals = 0, paused = false } = {},
) {
  platform ??= await deployTrexPlatform(signer);
  const owner = await signer.getAddress();
  const proxy = async (contract, ...args) => {
    const { target } = await deployArtifact(signer, trex(`proxy/${contract}Proxy`), platform.authority, ...args);
    return new Contract(target, trex(IMPLEMENTATIONS[contract]).abi, signer);
  };
  const topics = await proxy('ClaimTopicsRegistry');
  const issuers = await proxy('TrustedIssuersRegistry');
  const storage = await proxy('IdentityRegistryStorage');
  const identityRegistry = await proxy('IdentityRegistry', issuers, topics, storage);
  const compliance = await proxy('ModularCompliance');
  const token = await proxy('Token', identityRegistry, compliance, name, symbol, decimals, ZeroAddress);

  await mined(storage.bindIdentityRegistry(identityRegistry));
  await mined(topics.addClaimTopic(KYC_TOPIC));
  await mined(issuers.addTrustedIssuer(platform.claimIssuer, [KYC_TOPIC]));
  for (const agent of [owner, token]) await mined(identityRegistry.addAgent(agent));
  await mined(token.addAgent(owner));
  if (!paused) await mined(token.unpause());
  return { signer, platform, token, identityRegistry, compliance };
}

/** An ONCHAINID that the suite's signer manages, with a signed KYC claim unless `verified` is false. */
async function createIdentity({ signer, platform }, verified = true) {
  const { identityAuthority, claimIssuer, claimSigner } = platform;
  const proxy = await deployArtifact(signer, onchainId('proxy/IdentityProxy'), identityAuthority, signer);
  const identity = new Contract(proxy.target, onchainId('Identity').abi, signer);
  let { gasUsed } = await mined(proxy.deploymentTransaction());
  if (verified) {
    const data = id('passed');
    const digest = hashOf(['address', 'uint256', 'bytes'], [identity.target, KYC_TOPIC, data]);
    const signature = await claimSigner.signMessage(getBytes(digest));
    gasUsed += (await mined(identity.addClaim(KYC_TOPIC, ECDSA, claimIssuer, signature, data, ''))).gasUsed;
  }
  return { identity, gasUsed };
}

/**
 * Gives each `{wallets, country, verified?}` an identity, and registers all wallets in one batch. A country is its ISO
 * number. `gasUsed` is that of all the transactions.
 */
async function onboard(suite, investors) {
  const created = [];
  for (const { verified } of investors) created.push(await createIdentity(suite, verified));
  const rows = investors.flatMap(({ wallets, country }, index) =>
    wallets.map((wallet) => [wallet, created[index].identity, country]),
  );
  const columns = [0, 1, 2].map((column) => rows.map((row) => row[column]));
  const batch = await mined(suite.identityRegistry.batchRegisterIdentity(...columns));
  return {
    identities: created.map(({ identity }) => identity),
    gasUsed: created.reduce((sum, { gasUsed }) => sum + gasUsed, batch.gasUsed),
  };
}

/** `recoveryAddress` wants the new wallet among the identity's keys. */
function addWalletKey(identity, wallet) {
  return mined(identity.addKey(hashOf(['address'], [wallet]), KeyPurpose.management, ECDSA));
}

/** T-REX's own modules for the reference policy. Call it before the first mint. */
async function addReferenceModules({ signer, compliance }, { countries, maxBalance, dailyVolume, supplyCap }) {
  const settings = [
    ['CountryAllowModule', 'batchAllowCountries', countries],
    ['MaxBalanceModule', 'setMaxBalance', maxBalance],
    ['TimeTransfersLimitsModule', 'setTimeTransferLimit', [DAY, dailyVolume]],
    ['SupplyLimitModule', 'setSupplyLimit', supplyCap],
  ];
  for (const [name, setter, value] of settings) {
    const implementation = await deployArtifact(signer, trex(`compliance/modular/modules/${name}`));
    const encode = (...call) => implementation.interface.encodeFunctionData(...call);
    const proxyCode = trex('compliance/modular/modules/ModuleProxy');
    const module = await deployArtifact(signer, proxyCode, implementation, encode('initialize'));
    await mined(compliance.addModule(module));
    await mined(compliance.callModuleFunction(encode(setter, [value]), module));
  }
}

module.exports = { addReferenceModules, addWalletKey, deployTrex, deployTrexPlatform, onboard };
