import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { DomainError } from '../common';
import { SECRET_KEY_VARIABLE } from '../settings';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

function decrypt(key: Buffer, sealed: Buffer, context: string): string | undefined {
  try {
    const decipher = createDecipheriv(CIPHER, key, sealed.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
    decipher.setAAD(Buffer.from(context)).setAuthTag(sealed.subarray(-TAG_BYTES));
    return Buffer.concat([decipher.update(sealed.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}

/**
 * Encrypts the secrets that must be read again, so that the database and its backups alone give none away. `context`
 * names what a secret belongs to: copied to another row, it does not open.
 */
export class SecretBox {
  /** The first key seals, and any of them opens. */
  constructor(private readonly keys: readonly Buffer[]) {}

  get hasKey(): boolean {
    return this.keys.length > 0;
  }

  seal(secret: string, context: string): Buffer {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.requireKey(), nonce).setAAD(Buffer.from(context));
    return Buffer.concat([nonce, cipher.update(secret), cipher.final(), cipher.getAuthTag()]);
  }

  open(sealed: Buffer, context: string): string {
    this.requireKey();
    for (const key of this.keys) {
      const secret = decrypt(key, sealed, context);
      if (secret !== undefined) return secret;
    }
    const message = `A stored secret was encrypted with a key that ${SECRET_KEY_VARIABLE} does not have.`;
    throw new DomainError('unavailable', 'secret-unreadable', message);
  }

  private requireKey(): Buffer {
    const [key] = this.keys;
    if (key) return key;
    const message = `This needs a secret to be kept, and ${SECRET_KEY_VARIABLE} is not set. Ask the platform's operator to set it for the API and the worker.`;
    throw new DomainError('unavailable', 'secret-key-missing', message);
  }
}
