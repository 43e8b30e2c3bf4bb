import { Injectable } from '@nestjs/common';
import { type Anchored, anchoredHeads, anchorOfDocument, anchorRegistryOf } from '@gatehouse/chain';
import { formatTime } from '@gatehouse/modules';
import { DataSource } from 'typeorm';
import { type Break, checkAnchoredHeads, checkStoredLog, type Head, storedHashes } from '../audit';
import { KEY_SHAPES, notFound, type Page, type PageRequest, readPage, Slots } from '../common';
import { inSnapshot, sql } from '../database';
import { Networks } from '../networks';
import type { OperationStatus } from '../operations';

/** Each holds a connection and hashes a whole log. */
const VERIFICATIONS_AT_ONCE = 2;

export interface AnchorView {
  id: string;
  kind: Anchored['kind'];
  hash: string;
  network: string;
  sequence: number | null;
  token: string | null;
  version: number | null;
  description: string | null;
  status: OperationStatus;
  operationId: string;
  transactionHash: string | null;
  createdAt: Date;
}

export interface AnchorPlace {
  network: string;
  chainId: number;
  identityRegistry: string;
  anchorRegistry: string;
}

export interface DocumentView {
  hash: string;
  anchors: (AnchorPlace & { anchorId: number; anchoredAt: string; submitter: string })[];
}

export interface Verification {
  intact: boolean;
  firstBroken: Break | null;
  head: Head;
  erasedEntries: number;
  anchors: (AnchorPlace & { heads: number; through: number; anchoredAt: string | null })[];
}

@Injectable()
export class AnchorQueries {
  private readonly slots = new Slots(VERIFICATIONS_AT_ONCE);

  constructor(
    private readonly dataSource: DataSource,
    private readonly networks: Networks,
  ) {}

  /** What the database knows of, newest first. */
  list(issuerId: string, request: PageRequest & { kind?: string; hash?: string }): Promise<Page<AnchorView>> {
    return readPage<AnchorView>(request, { shape: KEY_SHAPES.integer, of: ({ id }) => id }, (after, count) =>
      sql(
        this.dataSource.manager,
        `select anchor.id, kind, hash, registry.network, sequence::float8, symbol as token, version, description, status,
           operation_id as "operationId",
           (select max(sent.hash) from chain_task task join chain_transaction sent on sent.id = transaction_id
            where task.operation_id = anchor.operation_id and task.registry_id = anchor.registry_id
              and task.subject = anchor.hash and sent.status = 'mined') as "transactionHash",
           anchor.created_at as "createdAt"
         from anchor join registry on registry.id = anchor.registry_id join operation on operation.id = operation_id
         left join policy_activation activation on activation.id = anchor.activation_id
         left join token on token.id = activation.token_id
         where registry.issuer_id = $1 and ($2::bigint is null or anchor.id < $2)
           and ($4::text is null or kind = $4) and ($5::text is null or hash = $5)
         order by anchor.id desc limit $3`,
        [issuerId, after, count, request.kind ?? null, request.hash ?? null],
      ),
    );
  }

  /** Asks the chains, and not the database. */
  async document(issuerId: string, hash: string): Promise<DocumentView> {
    const anchors: DocumentView['anchors'] = [];
    for (const place of await this.places(issuerId)) {
      const found = await anchorOfDocument(this.networks.client(place.network), place.identityRegistry, hash);
      if (!found) continue;
      anchors.push({
        ...place,
        anchorId: found.anchorId,
        anchoredAt: formatTime(found.time),
        submitter: found.submitter,
      });
    }
    if (anchors.length === 0) throw notFound('anchor', hash);
    return { hash, anchors };
  }

  /** Anchors are read from the chains, so the table `anchor` has no say. A chain that cannot be asked is an error. */
  async verify(issuerId: string | null, withAnchors: boolean): Promise<Verification> {
    const free = await this.slots.take();
    const log = await inSnapshot(this.dataSource, (manager) => checkStoredLog(manager, issuerId)).finally(free);
    let { broken } = log;
    const anchors: Verification['anchors'] = [];
    if (!broken && withAnchors && issuerId !== null) {
      for (const place of await this.places(issuerId)) {
        const { heads, through, anchoredAt, ...found } = await checkAnchoredHeads(
          anchoredHeads(this.networks.client(place.network), place.identityRegistry),
          (sequences) => storedHashes(this.dataSource.manager, issuerId, sequences),
        );
        anchors.push({ ...place, heads, through, anchoredAt: anchoredAt === null ? null : formatTime(anchoredAt) });
        if (found.broken && found.broken.sequence < (broken?.sequence ?? Infinity)) broken = found.broken;
      }
    }
    return { intact: !broken, firstBroken: broken ?? null, head: log.head, erasedEntries: log.erasedEntries, anchors };
  }

  private async places(issuerId: string): Promise<AnchorPlace[]> {
    const rows = await sql<{ network: string; address: string }>(
      this.dataSource.manager,
      'select network, address from registry where issuer_id = $1 and address is not null order by network',
      [issuerId],
    );
    return rows.map(({ network, address }) => ({
      network,
      chainId: this.networks.client(network).chainId,
      identityRegistry: address,
      anchorRegistry: anchorRegistryOf(address),
    }));
  }
}
