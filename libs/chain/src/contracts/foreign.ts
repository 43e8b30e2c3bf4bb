import { Interface } from 'ethers';

const ERC20 = [
  'event Transfer(address indexed from, address indexed to, uint256 amount)',
  'function totalSupply() view returns (uint256)',
  'function balanceOf(address) view returns (uint256)',
  // Read as a whole word, so that a number that is too large is not cut down to one that fits.
  'function decimals() view returns (uint256)',
];

/** The parts of other people's contracts that are read and called. */
export const foreignAbis = {
  erc20: new Interface(ERC20),
  erc3643: new Interface([
    ...ERC20,
    'event Paused(address by)',
    'event Unpaused(address by)',
    'event TokensFrozen(address indexed wallet, uint256 amount)',
    'event TokensUnfrozen(address indexed wallet, uint256 amount)',
    'event AddressFrozen(address indexed wallet, bool indexed frozen, address indexed by)',
    'function owner() view returns (address)',
    'function isAgent(address) view returns (bool)',
    'function identityRegistry() view returns (address)',
    'function compliance() view returns (address)',
    'function paused() view returns (bool)',
    'function isFrozen(address) view returns (bool)',
    'function getFrozenTokens(address) view returns (uint256)',
    'function addAgent(address)',
    'function setIdentityRegistry(address)',
    'function setCompliance(address)',
  ]),
  erc3643Registry: new Interface([
    'event IdentityStored(address indexed wallet, address indexed identity)',
    'function identityStorage() view returns (address)',
    'function identity(address) view returns (address)',
    'function investorCountry(address) view returns (uint16)',
    'function isVerified(address) view returns (bool)',
  ]),
  tokenf: new Interface([
    ...ERC20,
    'event RoleGranted(bytes32 indexed role, address indexed account, address indexed by)',
    'event RoleRevoked(bytes32 indexed role, address indexed account, address indexed by)',
    'function AGENT_ROLE() view returns (bytes32)',
    'function hasRole(bytes32, address) view returns (bool)',
    'function getKYCModules() view returns (address[])',
    'function getRegulatoryModules() view returns (address[])',
    'function facetAddress(bytes4) view returns (address)',
    'function grantRole(bytes32, address)',
    'function addKYCModules(address[])',
    'function addRegulatoryModules(address[])',
  ]),
};
