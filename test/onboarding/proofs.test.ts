import handlerArtifact from '@safe-global/safe-contracts/build/artifacts/contracts/handler/CompatibilityFallbackHandler.sol/CompatibilityFallbackHandler.json';
import factoryArtifact from '@safe-global/safe-contracts/build/artifacts/contracts/proxies/SafeProxyFactory.sol/SafeProxyFactory.json';
import safeArtifact from '@safe-global/safe-contracts/build/artifacts/contracts/Safe.sol/Safe.json';
import { Contract, ContractFactory, hashMessage, Wallet, ZeroAddress } from 'ethers';
import { outcome } from '../access/people';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import type { Issuer } from '../support/issuer';
import { apply, pathOf, reaches, screeningIssuer } from './steps';

let issuer: Issuer;

beforeAll(async () => {
  issuer = await screeningIssuer();
  await issuer.api('PATCH', '/v1/screening/settings', { requireWalletProof: true });
});

const challenge = async (application: Json, wallet: string): Promise<string> =>
  (await issuer.api('POST', `${pathOf(application)}/wallets/${wallet}/challenge`)).message;

const prove = (application: Json, wallet: string, signature: string) =>
  outcome(issuer.request('POST', `${pathOf(application)}/wallets/${wallet}/proof`, { signature }));

test('each wallet is proven by its own signature of its own challenge, while that lasts', async () => {
  const [one, two] = [Wallet.createRandom(), Wallet.createRandom()];
  const [frank, other] = await Promise.all([
    apply(issuer, 'frank', { wallets: [one.address, two.address] }),
    apply(issuer, 'other', { wallets: [one.address] }),
  ]);
  expect(frank.waitingFor).toEqual(['wallet-proof']);
  expect(await prove(frank, one.address, '0x')).toBe('409 challenge-expired');
  expect(await prove(frank, randomAddress(), '0x')).toBe('404 wallet-not-found');

  const message = await challenge(frank, one.address);
  expect(await challenge(frank, one.address)).toBe(message);
  const wrong = [two.signMessageSync(message), one.signMessageSync(await challenge(other, one.address)), '0x1234'];
  for (const signature of wrong) expect(await prove(frank, one.address, signature)).toBe('422 signature-invalid');
  expect(await prove(frank, one.address.toLowerCase(), one.signMessageSync(message))).toBe('200');

  const lapsed = await challenge(frank, two.address);
  const age = `update application set proofs = jsonb_set(proofs, array[$2, 'expiresAt'], to_jsonb(now())) where id = $1`;
  await issuer.sandbox.sql(age, [frank.id, two.address]);
  expect(await prove(frank, two.address, two.signMessageSync(lapsed))).toBe('409 challenge-expired');
  expect(await issuer.api('GET', pathOf(frank))).toMatchObject({ status: 'pending', provenWallets: [one.address] });
  expect(await prove(frank, two.address, two.signMessageSync(await challenge(frank, two.address)))).toBe('200');
  await reaches(issuer, frank, 'admitted');
  await issuer.api('POST', `${pathOf(other)}/withdraw`);
});

test("a Safe is proven by its owner's signature, through ERC-1271", async () => {
  const owner = Wallet.createRandom();
  const deployer = await issuer.sandbox.impersonate(randomAddress());
  const deploy = async ({ abi, bytecode }: Json) =>
    (await (await new ContractFactory(abi, bytecode, deployer).deploy()).waitForDeployment()) as Contract;
  const [singleton, factory, handler] = [
    await deploy(safeArtifact),
    await deploy(factoryArtifact),
    await deploy(handlerArtifact),
  ];
  const terms = [[owner.address], 1, ZeroAddress, '0x', handler.target, ZeroAddress, 0, ZeroAddress];
  const setup = singleton.interface.encodeFunctionData('setup', terms);
  const safe: string = await factory.createProxyWithNonce.staticCall(singleton.target, setup, 0);
  await (await factory.createProxyWithNonce(singleton.target, setup, 0)).wait();

  const application = await apply(issuer, 'safe', { wallets: [safe] });
  const message = await challenge(application, safe);
  const digest = await handler.getMessageHashForSafe(safe, hashMessage(message));
  expect(await prove(application, safe, Wallet.createRandom().signingKey.sign(digest).serialized)).toBe(
    '422 signature-invalid',
  );
  expect(await prove(application, safe, owner.signingKey.sign(digest).serialized)).toBe('200');
  await reaches(issuer, application, 'admitted');
});
