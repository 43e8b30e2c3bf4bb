import { type Contract, type FunctionFragment, Interface, type ParamType, ZeroAddress, ZeroHash, id } from 'ethers';
import { price, Sale } from '../offerings/sale';
import { A, B, Issuer, type Security, rule } from './issuer';
import {
  DAY,
  OPERATOR,
  OWNER,
  START,
  STRANGER,
  address,
  as,
  attach,
  deploy,
  described,
  eventsOf,
  expectError,
  shipped,
  travelTo,
  useChain,
} from './network';

const [OPERATOR_ROLE, COMPLIANCE_ADMIN_ROLE] = ['OPERATOR_ROLE', 'COMPLIANCE_ADMIN_ROLE'].map(id);
const UNAUTHORIZED = 'AccessControlUnauthorizedAccount';

let issuer: Issuer;
let acme: Security;
let contracts: Record<string, Contract>;

useChain(async () => {
  issuer = await Issuer.create();
  acme = await issuer.addToken();
  const rules = {
    VolumeLimitRule: rule('volume-limit', { max: '100' }),
    HoldingPeriodRule: rule('holding-period', { terms: [{ seconds: DAY }] }),
    MaxHoldersRule: rule('max-holders', { max: 9 }),
    MinHoldersRule: rule('min-holders', { min: 1 }),
    GroupOwnershipRule: rule('group-ownership', { among: [{ module: 'accredited' }], percent: '50' }),
  };
  const modules = await acme.activate(Object.values(rules));
  contracts = {
    Create2Factory: issuer.factory,
    IdentityRegistry: issuer.registry,
    AnchorRegistry: attach('AnchorRegistry', await issuer.registry.anchorRegistry()),
    Token: acme.token,
    TokenTerms: acme.terms,
    TransferManager: acme.manager,
    ComplianceChecker: await deploy('ComplianceChecker', OWNER, OPERATOR),
    ...Object.fromEntries(Object.keys(rules).map((name, i) => [name, attach(name, modules[i])])),
    ...(await featureContracts()),
  };
});

async function featureContracts(): Promise<Record<string, Contract>> {
  const [registry, token] = [issuer.registry.target, acme.token.target];
  const adapter = await deploy('ERC3643Adapter', registry, token);
  const facts = { mustSet: 0, mustClear: 0, minLevel: 1, barredCountries: [0, 0, 0, 0] };
  return {
    ERC3643Adapter: adapter,
    TokenFAdapter: await deploy('TokenFAdapter', registry, address('attached token')),
    AttachedManager: await deploy('AttachedManager', adapter.target),
    MirrorChecker: await deploy('MirrorChecker', registry),
    VerificationSBT: await deploy('VerificationSBT', registry, 'Verified', 'KYC', facts),
    CompliantDepositRegistry: await deploy('CompliantDepositRegistry', registry, ZeroAddress, token, DAY, []),
    TieredOffering: (await Sale.tiered(acme, null, [[1, price(1)]])).offering,
    FeedOffering: (await Sale.byFeed(acme, null, await deploy('PlayFeed'))).offering,
    Distributor: await deploy('Distributor', registry),
    Settler: await deploy('Settler', registry),
  };
}

/** What needs no role: the policy, a proof or a distribution's own treasury decides, as each feature's tests show. */
const OPEN: Record<string, string[]> = {
  Token: ['approve', 'transfer', 'transferFrom'],
  CompliantDepositRegistry: ['registerDepositAddress'],
  TieredOffering: ['buy'],
  FeedOffering: ['buy', 'redeem'],
  Distributor: ['claim', 'expire', 'fund', 'withdraw'],
};

/** The sandbox's, which anyone may play with. */
const PLAYTHINGS = ['PlayDollar', 'PlayFeed'];

/** The hooks of an attached token, and what an adapter tells its manager. */
const TOKEN_CALLS = [
  ...['onMove', 'recordPlainTransfer', 'recountWallet', 'restartTallies'],
  ...['bindToken', 'unbindToken', 'created', 'destroyed', 'transferred', 'registerIdentity', 'deleteIdentity'],
];

/** Every other function that can change state, in everything that the build produces. */
const guarded = Object.entries(shipped)
  .filter(([contract, { bytecode }]) => bytecode && !PLAYTHINGS.includes(contract))
  .flatMap(([contract, { abi }]) =>
    (new Interface(abi).fragments.filter(({ type }) => type === 'function') as FunctionFragment[])
      .filter(({ constant, name }) => !constant && !OPEN[contract]?.includes(name))
      .map((fragment) => ({ contract, name: fragment.name, fragment })),
  );

/** Who may call what, and the error for anyone else. What is not named here is the operator's. */
function rightFor(contract: string, name: string): { holder: string | null; error: (caller: string) => string } {
  const byRole = (holder: string, role: string) => ({
    holder,
    error: (caller) => described(UNAUTHORIZED, caller, role),
  });
  const byContract = (error: string) => ({ holder: null, error: (caller) => described(error, caller) });
  if (contract === 'Create2Factory') {
    const holder = name === 'acceptOwnership' ? null : OPERATOR;
    return { holder, error: (caller) => described('OwnableUnauthorizedAccount', caller) };
  }
  if (name === 'renounceRole') return { holder: null, error: () => 'AccessControlBadConfirmation()' };
  if (name === 'acceptDefaultAdminTransfer') return byContract('AccessControlInvalidDefaultAdmin');
  if (/^(record|recount|restart|markFunded|strikeLockups|drawApproval)$/.test(name)) return byContract('NotManager');
  if (/^(recoverWallet|onInvestorChanged|onWalletLinked)$/.test(name)) return byContract('NotRegistry');
  if (TOKEN_CALLS.includes(name)) return byContract('NotToken');
  if (name === 'transferOut') return byContract('NotSelf');
  if (/^(deposit|acceptSuccessor|refuseSuccessor)$/.test(name)) return byContract('NotTreasury');
  if (/^(addDepositAddresses|addBatchPart)$/.test(name)) return byRole(OPERATOR, id('DEPOSIT_ADDRESS_CREATOR_ROLE'));
  if (name.startsWith('challenge')) return byRole(OPERATOR, id('CANCELER_ROLE'));
  if (/DefaultAdmin|Role$|^(setManager|removeToken|setBatchChallengePeriod|nameSuccessor|sweep)$/.test(name)) {
    return byRole(OWNER, ZeroHash);
  }
  return byRole(OPERATOR, name === 'setComplianceOptions' ? COMPLIANCE_ADMIN_ROLE : OPERATOR_ROLE);
}

function sample(type: ParamType): unknown {
  if (type.isArray()) return Array.from({ length: Math.max(type.arrayLength, 0) }, () => sample(type.arrayChildren));
  if (type.isTuple()) return type.components.map(sample);
  return (
    { address: acme.token.target, bool: false, bytes: '0x', bytes4: '0x00000000', bytes32: OPERATOR_ROLE, string: '' }[
      type.type
    ] ?? 1
  );
}

test.each(guarded)('$contract: $name refuses all but the one with the right', async ({ contract, name, fragment }) => {
  const { holder, error } = rightFor(contract, name);
  for (const caller of [STRANGER, OPERATOR, OWNER].filter((account) => account !== holder)) {
    const attempt = as(caller, contracts[contract])
      .getFunction(fragment)
      .staticCall(...fragment.inputs.map(sample));
    await expect(attempt).rejects.toThrow(new Error(error(caller)));
  }
});

test('the walk reaches every contract that has state to change', () => {
  expect([...new Set(guarded.map(({ contract }) => contract))].sort()).toEqual(Object.keys(contracts).sort());
});

test("another token's manager can use no hook, and an unknown token's manager cannot write to the registry", async () => {
  const other = (await issuer.addToken('OTHER')).manager.target;
  await expectError(as(other, contracts.MaxHoldersRule).recount(1, 1, 1), 'NotManager', other);
  await expectError(as(other, acme.terms).drawApproval(A, B, 0), 'NotManager', other);
  await expectError(as(other, issuer.registry).markFunded(acme.token, STRANGER), 'NotManager', other);
  const { token, manager } = await (await Issuer.create()).addToken();
  await expectError(as(manager.target, issuer.registry).markFunded(token, STRANGER), 'NotManager', manager.target);
});

test("the owner rotates the operator's key in the registry, for all the issuer's contracts", async () => {
  const next = address('next operator');
  const owned = as(OWNER, issuer.registry);
  for (const role of [OPERATOR_ROLE, COMPLIANCE_ADMIN_ROLE]) {
    await owned.grantRole(role, next);
    await owned.revokeRole(role, OPERATOR);
  }
  const writes = (from: string) => [
    () => as(from, issuer.registry).blockWallets([B]),
    () => as(from, acme.token).mint(A, 1),
    () => as(from, acme.terms).setApproval(A, B, 1, 1),
    () => as(from, acme.manager).seed([A]),
  ];
  for (const write of writes(OPERATOR)) await expectError(write(), UNAUTHORIZED, OPERATOR, OPERATOR_ROLE);
  await expectError(acme.manager.setComplianceOptions([]), UNAUTHORIZED, OPERATOR, COMPLIANCE_ADMIN_ROLE);
  for (const write of writes(next)) await write();
  expect(await acme.token.balanceOf(A)).toBe(1n);
  expect(await acme.manager.hasRole(COMPLIANCE_ADMIN_ROLE, next)).toBe(true);
});

test('ownership passes only when the new owner accepts it', async () => {
  const multisig = address('multisig');
  await as(OWNER, issuer.registry).beginDefaultAdminTransfer(multisig);
  expect(await issuer.registry.owner()).toBe(OWNER);
  await travelTo(START + 1);
  await as(multisig, issuer.registry).acceptDefaultAdminTransfer();
  expect(await issuer.registry.owner()).toBe(multisig);
  await expectError(as(OWNER, acme.token).setManager(acme.manager), UNAUTHORIZED, OWNER, ZeroHash);
});

describe('executeOnce', () => {
  const step = (marker: string, name: string, ...args: unknown[]) => ({
    id: id(marker),
    data: acme.token.interface.encodeFunctionData(name, args),
  });

  test('runs a step once however often it is sent, and marks it after its own events', async () => {
    const first = step('first', 'mint', A, 5);
    expect((await eventsOf(acme.token.executeOnce([first, first]))).slice(-2)).toEqual([
      expect.stringMatching(/^Transfer\(.*, 5\)$/),
      described('Executed', first.id),
    ]);
    await acme.token.executeOnce([first, step('second', 'mint', A, 2)]);
    expect(await acme.token.balanceOf(A)).toBe(7n);
    expect(await acme.token.executed(first.id)).toBe(true);
  });

  test('runs a step without an id every time', async () => {
    await acme.mintMany(A, 5, 2);
    expect(await acme.token.balanceOf(A)).toBe(10n);
    expect(await acme.token.executed(ZeroHash)).toBe(false);
  });

  test('undoes the whole batch for one refusal, and gives its cause', async () => {
    const batch = acme.token.executeOnce([step('good', 'mint', A, 5), step('bad', 'mint', STRANGER, 5)]);
    await expectError(batch, 'GateRefused', 'not-eligible', STRANGER);
    expect([await acme.token.totalSupply(), await acme.token.executed(id('good'))]).toEqual([0n, false]);
  });

  test('gives the operator no right that it lacks', async () => {
    const takeOver = acme.token.executeOnce([step('owner', 'setManager', acme.manager.target)]);
    await expectError(takeOver, UNAUTHORIZED, OPERATOR, ZeroHash);
    await expectError(acme.token.executeOnce([step('hook', 'recoverWallet', A, B)]), 'NotRegistry', OPERATOR);
  });
});
