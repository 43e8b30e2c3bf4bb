import { type BaseContract, concat, getCreate2Address, id, keccak256, ZeroHash } from 'ethers';
import {
  Create2Factory__factory,
  IdentityRegistry__factory,
  ITally__factory,
  Token__factory,
  TokenTerms__factory,
  TransferManager__factory,
} from '../generated';

export const abis = {
  factory: Create2Factory__factory.createInterface(),
  registry: IdentityRegistry__factory.createInterface(),
  token: Token__factory.createInterface(),
  terms: TokenTerms__factory.createInterface(),
  manager: TransferManager__factory.createInterface(),
  tally: ITally__factory.createInterface(),
};

/** The ids of the registry's roles, by name. */
export const ROLE_IDS = {
  DEFAULT_ADMIN_ROLE: ZeroHash,
  OPERATOR_ROLE: id('OPERATOR_ROLE'),
  COMPLIANCE_ADMIN_ROLE: id('COMPLIANCE_ADMIN_ROLE'),
};

export function roleName(role: string): string {
  return Object.entries(ROLE_IDS).find(([, roleId]) => roleId === role)?.[0] ?? role;
}

/** A contract that the factory makes, and the address at which it will be. */
export interface PlannedContract {
  salt: string;
  initCode: string;
  address: string;
}

interface Artifact {
  bytecode: string;
  createInterface(): BaseContract['interface'];
}

function initCode(artifact: Artifact, args: unknown[]): string {
  return concat([artifact.bytecode, artifact.createInterface().encodeDeploy(args)]);
}

function planContract(factory: string, salt: string, artifact: Artifact, args: unknown[]): PlannedContract {
  const code = initCode(artifact, args);
  return { salt, initCode: code, address: getCreate2Address(factory, salt, keccak256(code)) };
}

export function factoryInitCode(owner: string): string {
  return initCode(Create2Factory__factory, [owner]);
}

/** The call that has a CREATE2 proxy, which takes a salt and init code, make an operator's factory. */
export function factoryThrough(deployer: string, owner: string): { to: string; data: string; creates: string } {
  const code = factoryInitCode(owner);
  return {
    to: deployer,
    data: concat([ZeroHash, code]),
    creates: getCreate2Address(deployer, ZeroHash, keccak256(code)),
  };
}

/** The operator owns a new registry until it hands it to the issuer. */
export function planRegistry(factory: string, salt: string, operator: string): PlannedContract {
  return planContract(factory, salt, IdentityRegistry__factory, [operator, operator]);
}

export function planToken(
  factory: string,
  salt: string,
  details: { registry: string; name: string; symbol: string; decimals: number },
): Record<'token' | 'terms' | 'manager', PlannedContract> {
  const { registry, name, symbol, decimals } = details;
  const token = planContract(factory, salt, Token__factory, [registry, name, symbol, decimals]);
  return {
    token,
    terms: planContract(factory, salt, TokenTerms__factory, [token.address]),
    manager: planContract(factory, salt, TransferManager__factory, [token.address]),
  };
}
