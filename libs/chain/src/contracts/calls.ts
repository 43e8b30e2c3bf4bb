import { concat, dataSlice, encodeBytes32String, getAddress, id, ZeroHash } from 'ethers';
import {
  AnchorRegistry__factory,
  Create2Factory__factory,
  IdentityRegistry__factory,
  ITally__factory,
  Token__factory,
  TokenTerms__factory,
  TransferManager__factory,
} from '../generated';
import { planDeployment, type PlannedContract, withArguments } from './create2';

export const abis = {
  factory: Create2Factory__factory.createInterface(),
  registry: IdentityRegistry__factory.createInterface(),
  token: Token__factory.createInterface(),
  terms: TokenTerms__factory.createInterface(),
  manager: TransferManager__factory.createInterface(),
  anchors: AnchorRegistry__factory.createInterface(),
  tally: ITally__factory.createInterface(),
};

/** The ids of the registry's roles, by name. */
export const ROLE_IDS = {
  DEFAULT_ADMIN_ROLE: ZeroHash,
  OPERATOR_ROLE: id('OPERATOR_ROLE'),
  COMPLIANCE_ADMIN_ROLE: id('COMPLIANCE_ADMIN_ROLE'),
};

const TOKEN_ROLES = ['MINTER_ROLE', 'BURNER_ROLE'] as const;
export type TokenRole = (typeof TOKEN_ROLES)[number];

/** The id of a role that gives one right in one token. */
export function tokenRoleId(name: TokenRole, token: string): string {
  return concat([dataSlice(encodeBytes32String(name), 0, 12), token]);
}

export function roleName(role: string): string {
  const token = getAddress(dataSlice(role, 12));
  const inToken = TOKEN_ROLES.find((name) => tokenRoleId(name, token) === role);
  if (inToken) return `${inToken}:${token}`;
  return Object.entries(ROLE_IDS).find(([, roleId]) => roleId === role)?.[0] ?? role;
}

const CODE = {
  factory: Create2Factory__factory.bytecode,
  registry: IdentityRegistry__factory.bytecode,
  token: Token__factory.bytecode,
  terms: TokenTerms__factory.bytecode,
  manager: TransferManager__factory.bytecode,
};

function initCode(contract: keyof typeof CODE, args: unknown[]): string {
  return withArguments(CODE[contract], abis[contract].encodeDeploy(args));
}

export function factoryInitCode(owner: string): string {
  return initCode('factory', [owner]);
}

/** The call that has a CREATE2 proxy, which takes a salt and init code, make an operator's factory. */
export function factoryThrough(deployer: string, owner: string): { to: string; data: string; creates: string } {
  const code = factoryInitCode(owner);
  return {
    to: deployer,
    data: concat([ZeroHash, code]),
    creates: planDeployment(deployer, ZeroHash, code).address,
  };
}

/** The operator owns a new registry until it hands it to the issuer. */
export function planRegistry(factory: string, salt: string, operator: string): PlannedContract {
  return planDeployment(factory, salt, initCode('registry', [operator, operator]));
}

export function planToken(
  factory: string,
  salt: string,
  details: { registry: string; name: string; symbol: string; decimals: number },
): Record<'token' | 'terms' | 'manager', PlannedContract> {
  const { registry, name, symbol, decimals } = details;
  const token = planDeployment(factory, salt, initCode('token', [registry, name, symbol, decimals]));
  return {
    token,
    terms: planDeployment(factory, salt, initCode('terms', [token.address])),
    manager: planDeployment(factory, salt, initCode('manager', [token.address])),
  };
}
