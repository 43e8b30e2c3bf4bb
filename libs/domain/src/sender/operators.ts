import { createPrivateKey, type KeyObject } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { FireblocksClient } from '@gatehouse/chain';
import { type BaseWallet, Wallet } from 'ethers';
import type { NetworkSession } from '../networks';
import { type NetworkSettings, networkVariable, type Settings, SettingsError, SIGNER_VARIABLES } from '../settings';
import { FireblocksSigner } from './fireblocks/fireblocks-signer';
import { KeySigner } from './key-signer';
import { SafeSigner } from './safe/safe-signer';
import type { Signer } from './signer';

/** The account that the worker acts as on a network. */
export interface Operator {
  address: string;
  signerFor(session: NetworkSession): Signer;
}

export type Operators = Map<NetworkSettings, Operator>;

/** Reads key files and decrypts keystores. @throws SettingsError that names every bad setting. */
export async function openOperators({ networks }: Settings): Promise<Operators> {
  const faults = networks.length === 0 ? ['GATEHOUSE_NETWORKS must name at least one network for a worker.'] : [];
  const operators: Operators = new Map();
  for (const network of networks) {
    try {
      operators.set(network, await openOperator(network));
    } catch (error) {
      if (!(error instanceof SettingsError)) throw error;
      faults.push(...error.faults);
    }
  }
  if (faults.length > 0) throw new SettingsError(faults);
  return operators;
}

async function openOperator({ name, signer }: NetworkSettings): Promise<Operator> {
  // What a parser says of a bad file may quote it, so only the setting is named.
  const fromFile = async <Value>(
    suffix: string,
    path: string,
    shape: string,
    parse: (text: string) => Value | Promise<Value>,
  ): Promise<Value> => {
    try {
      return await parse(await readFile(path, 'utf8'));
    } catch {
      throw new SettingsError([`${networkVariable(name, suffix)} must be the path of ${shape}.`]);
    }
  };
  const withKey = (wallet: BaseWallet): Operator => ({
    address: wallet.address,
    signerFor: (session) => new KeySigner(session, wallet),
  });

  switch (signer?.kind) {
    case 'key':
      return withKey(new Wallet(signer.privateKey));
    case 'keystore': {
      const password = await fromFile('KEYSTORE_PASSWORD_FILE', signer.passwordFile, 'a readable file', (text) =>
        text.replace(/\r?\n$/, ''),
      );
      const shape = 'a version 3 keystore that the password opens';
      return withKey(
        await fromFile('KEYSTORE_FILE', signer.file, shape, (json) => Wallet.fromEncryptedJson(json, password)),
      );
    }
    case 'fireblocks': {
      const shape = 'an RSA private key in PEM form';
      const secretKey = await fromFile('FIREBLOCKS_SECRET_KEY_FILE', signer.secretKeyFile, shape, rsaKey);
      const client = new FireblocksClient({ ...signer, secretKey });
      return {
        address: signer.address,
        signerFor: (session) => new FireblocksSigner(session, client, signer.deployer),
      };
    }
    case 'safe':
      return { address: signer.address, signerFor: (session) => new SafeSigner(session, signer.deployer) };
    case undefined: {
      const [key, ...others] = Object.values(SIGNER_VARIABLES).map(([suffix]) => networkVariable(name, suffix));
      throw new SettingsError([`${key} must be set for a worker, or one of ${others.join(', ')}.`]);
    }
  }
}

function rsaKey(pem: string): KeyObject {
  const key = createPrivateKey(pem);
  if (key.asymmetricKeyType !== 'rsa') throw new Error('Not an RSA key');
  return key;
}
