import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { Obstacles, StandardName } from '../standards';
import type { TokenRef } from '../tokens';

declare module '../operations' {
  interface FeaturePayloads {
    /** Has a token take its adapter, and counts its holders. */
    'attachment.connect': { tokenId: string };
  }
}

declare module '../ledger' {
  interface FactValues {
    /** Subject: an account with a role in a TokenF token. Key: the role's id. */
    'attachment.role': true;
    /** Subject: "". How many transfers the adapter was not told of since its counts last started. */
    'attachment.unreported': number;
  }
}

/** What is kept in a token's `attachment`. */
export interface AttachmentDetails {
  /** The newest block when it was inspected. */
  inspectedAt?: number;
  missing?: string[];
  obstacles?: Obstacles;
  /** The adapter has been an agent, so it is drift if it is none. */
  wasAgent?: boolean;
  /** The identity registry that an ERC-3643 token had. */
  formerRegistry?: string;
}

export interface AttachedRow extends TokenRef {
  standard: StandardName;
  attachedAddress: string;
  /** The adapter, or a watched token itself. Null until the token's history is read and its contracts exist. */
  address: string | null;
  managerAddress: string | null;
  fromBlock: number;
  unreadFrom: number | null;
  ledgerFault: string | null;
  details: AttachmentDetails;
}

export const ATTACHED_COLUMNS = `id, number, issuer_id as "issuerId", registry_id as "registryId", network, symbol,
  decimals, standard, attached_address as "attachedAddress", address, manager_address as "managerAddress",
  from_block::float8 as "fromBlock", unread_from::float8 as "unreadFrom", ledger_fault as "ledgerFault",
  attachment as details`;

export async function readAttached(manager: EntityManager, tokenId: string): Promise<AttachedRow> {
  const [token] = await sql<AttachedRow>(manager, `select ${ATTACHED_COLUMNS} from token where id = $1`, [tokenId]);
  if (!token) throw new Error('The attached token does not exist.');
  return token;
}
