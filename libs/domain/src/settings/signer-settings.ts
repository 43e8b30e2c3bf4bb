import { getAddress, isAddress, SigningKey, ZeroAddress } from 'ethers';
import type { Environment } from './environment';

/** The keyless CREATE2 proxy, which has this address on nearly every EVM chain. */
const DEFAULT_DEPLOYER = '0x4e59b44847b379578588920cA78FbF26c0B4956C';

/** Files are only named here: the worker alone reads them. */
export type SignerSettings =
  | { kind: 'key'; privateKey: string }
  | { kind: 'keystore'; file: string; passwordFile: string }
  | {
      kind: 'fireblocks';
      url: string;
      apiKey: string;
      secretKeyFile: string;
      vaultId: string;
      assetId: string;
      address: string;
      deployer: string;
    }
  | { kind: 'safe'; address: string; deployer: string };

/** Setting any of a signer's variables chooses it. */
export const SIGNER_VARIABLES: Record<SignerSettings['kind'], [string, ...string[]]> = {
  key: ['OPERATOR_KEY'],
  keystore: ['KEYSTORE_FILE', 'KEYSTORE_PASSWORD_FILE'],
  fireblocks: [
    'FIREBLOCKS_API_KEY',
    'FIREBLOCKS_URL',
    'FIREBLOCKS_SECRET_KEY_FILE',
    'FIREBLOCKS_VAULT_ID',
    'FIREBLOCKS_ASSET_ID',
    'FIREBLOCKS_ADDRESS',
  ],
  safe: ['SAFE_ADDRESS'],
};

export function readSigner(environment: Environment, variable: (suffix: string) => string): SignerSettings | undefined {
  const chosen = Object.entries(SIGNER_VARIABLES).flatMap(([kind, suffixes]) => {
    const by = suffixes.map(variable).find((name) => environment.text(name) !== undefined);
    return by ? [{ kind: kind as SignerSettings['kind'], by }] : [];
  });
  const [first, ...others] = chosen;
  if (!first) return undefined;
  if (others.length > 0) {
    environment.fault(chosen.map(({ by }) => by).join(' and '), 'each choose a signer, and a network has only one');
    return undefined;
  }

  const text = (suffix: string, isValid: (value: string) => boolean = () => true, shape = ''): string => {
    const value = environment.text(variable(suffix));
    if (value !== undefined && isValid(value)) return value;
    environment.fault(
      variable(suffix),
      value === undefined ? `must be set along with ${first.by}` : `must be ${shape}`,
    );
    return '';
  };
  const address = (suffix: string): string => {
    const isAccount = (value: string): boolean => /^0x/.test(value) && value !== ZeroAddress && isAddress(value);
    return getAddress(text(suffix, isAccount, 'an address with a valid checksum') || ZeroAddress);
  };
  const deployer = (): string => (environment.text(variable('DEPLOYER')) ? address('DEPLOYER') : DEFAULT_DEPLOYER);

  switch (first.kind) {
    case 'key':
      return { kind: 'key', privateKey: hex(text('OPERATOR_KEY', isKey, 'a private key of 64 hexadecimal digits')) };
    case 'keystore':
      return { kind: 'keystore', file: text('KEYSTORE_FILE'), passwordFile: text('KEYSTORE_PASSWORD_FILE') };
    case 'safe':
      return { kind: 'safe', address: address('SAFE_ADDRESS'), deployer: deployer() };
    case 'fireblocks':
      return {
        kind: 'fireblocks',
        url: text('FIREBLOCKS_URL', isApiUrl, 'an https URL that ends in /v1, or such an http URL on 127.0.0.1'),
        apiKey: text('FIREBLOCKS_API_KEY'),
        secretKeyFile: text('FIREBLOCKS_SECRET_KEY_FILE'),
        vaultId: text('FIREBLOCKS_VAULT_ID', (value) => /^\d+$/.test(value), "a vault account's number"),
        assetId: text('FIREBLOCKS_ASSET_ID'),
        address: address('FIREBLOCKS_ADDRESS'),
        deployer: deployer(),
      };
  }
}

function hex(text: string): string {
  return text.startsWith('0x') ? text : `0x${text}`;
}

function isKey(text: string): boolean {
  try {
    SigningKey.computePublicKey(new SigningKey(hex(text)).privateKey);
    return true;
  } catch {
    return false;
  }
}

function isApiUrl(text: string): boolean {
  return URL.canParse(text) && /^(https:\/\/|http:\/\/127\.0\.0\.1(:\d+)?\/)/.test(text) && text.endsWith('/v1');
}
