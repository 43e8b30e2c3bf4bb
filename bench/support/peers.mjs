// The peers, set up for the benchmarks' investors and policies.
import { createRequire } from 'node:module';
import {
  AbiCoder,
  concat,
  ContractFactory,
  getBytes,
  getCreate2Address,
  id,
  Interface,
  keccak256,
  toBeHex,
} from 'ethers';
import { deployArtifact, mined } from '../../test/peers/deploy.cjs';
import { addReferenceModules, deployTrex } from '../../test/peers/trex.cjs';
import { benchArtifact } from './artifacts.mjs';
import { COUNTRIES, DAILY_LIMIT, HOLDING, MAX_BALANCE, SUPPLY_CAP, units } from './register.mjs';

const require = createRequire(import.meta.url);
const IDENTITY = new Interface(require('@onchain-id/solidity/artifacts/contracts/Identity.sol/Identity.json').abi);
const IDENTITY_PROXY = require('@onchain-id/solidity/artifacts/contracts/proxy/IdentityProxy.sol/IdentityProxy.json');
const [KYC_TOPIC, CLAIM, ECDSA] = [id('KYC'), id('passed'), 1];
/** As many as fit one transaction. A limit is given, since estimating one would run the batch many times. */
const [BATCH, BATCH_GAS] = [20, { gasLimit: 16_000_000 }];

/** T-REX behind its standard proxies, with KYC alone or with its own modules for the reference policy. */
export async function createTrex(signer, { reference }) {
  const suite = await deployTrex(signer, { decimals: 18 });
  if (!reference) return suite;
  await addReferenceModules(suite, {
    countries: Object.values(COUNTRIES),
    maxBalance: units(MAX_BALANCE),
    dailyVolume: units(DAILY_LIMIT),
    supplyCap: units(SUPPLY_CAP),
  });
  return suite;
}

/** Gives each investor an identity with a signed claim, and tokens. Returns the gas of all but the mints. */
export async function admitToTrex({ signer, platform, token, identityRegistry }, investors) {
  const { identityAuthority, claimIssuer, claimSigner } = platform;
  const onboarder = await deployArtifact(signer, benchArtifact('TrexOnboarder'));
  const proxy = new ContractFactory(IDENTITY_PROXY.abi, IDENTITY_PROXY.bytecode);
  const initCode = concat([proxy.bytecode, proxy.interface.encodeDeploy([identityAuthority.target, onboarder.target])]);
  const codeHash = keccak256(initCode);
  const addClaim = (identity) => {
    const digest = keccak256(
      AbiCoder.defaultAbiCoder().encode(['address', 'uint256', 'bytes'], [identity, KYC_TOPIC, CLAIM]),
    );
    const signature = claimSigner.signMessageSync(getBytes(digest));
    return IDENTITY.encodeFunctionData('addClaim', [KYC_TOPIC, ECDSA, claimIssuer.target, signature, CLAIM, '']);
  };

  let gas = 0n;
  for (let start = 0; start < investors.length; start += BATCH) {
    const batch = investors.slice(start, start + BATCH);
    const wallets = batch.map(({ wallet }) => wallet);
    const identities = batch.map((_, index) =>
      getCreate2Address(onboarder.target, toBeHex(start + index, 32), codeHash),
    );
    const countries = batch.map(({ country }) => COUNTRIES[country]);
    gas += (await mined(onboarder.create(initCode, start, identities.map(addClaim), BATCH_GAS))).gasUsed;
    gas += (await mined(identityRegistry.batchRegisterIdentity(wallets, identities, countries, BATCH_GAS))).gasUsed;
    await mined(
      token.batchMint(
        wallets,
        wallets.map(() => units(HOLDING)),
        BATCH_GAS,
      ),
    );
  }
  return gas;
}
