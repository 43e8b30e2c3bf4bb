import { createHmac, randomUUID } from 'node:crypto';
import type { Json } from '../../support/client';
import { randomSecret, type Received, type Reply, VendorServer } from './vendor-server';

export interface PlayedRisk<Level> {
  /** On the vendor's own scale. */
  level: Level;
  /** Whether the wallet is a sanctioned party's own, or has only dealt with one. */
  sanctions?: 'own' | 'exposure';
}

abstract class WalletServer<Level> extends VendorServer {
  /** By address in EIP-55, or by transaction hash. What is not here is clean. */
  readonly risks = new Map<string, PlayedRisk<Level>>();
  /** So many reads of a transfer find it still being worked on. */
  unfinishedReads = 1;
  protected readonly transfers = new Map<string, Json>();
}

export class ChainalysisServer extends WalletServer<string> {
  readonly vendor = 'chainalysis';
  readonly credentials = { apiKey: randomSecret() };
  private readonly registered = new Set<string>();

  protected refusal({ headers }: Received): Reply | undefined {
    return headers.token === this.credentials.apiKey ? undefined : [403, '<html><h1>403 Forbidden</h1></html>'];
  }

  protected answer({ route, body }: Received): Reply | undefined {
    if (route === 'POST /api/risk/v2/entities') {
      this.registered.add(body.address);
      return [201, body];
    }
    const address = route.replace('GET /api/risk/v2/entities/', '');
    if (this.registered.has(address)) {
      const { level: risk, sanctions } = this.risks.get(address) ?? { level: 'Low' };
      const addressIdentifications = sanctions === 'own' ? [{ name: 'OFAC SDN', category: 'sanctions' }] : [];
      const triggers = sanctions === 'exposure' ? [{ category: 'sanctioned entity', percentage: 0.2 }] : [];
      return [200, { address, risk, riskReason: null, cluster: null, addressIdentifications, exposures: [], triggers }];
    }
    if (/^POST \/api\/kyt\/v2\/users\/[^/]+\/transfers$/.test(route)) {
      const [, hash] = /^(0x\w{64}):0x\w{40}$/.exec(body.transferReference) ?? [];
      const isValid = hash && /^[A-Z]/.test(body.network) && body.asset && /^(sent|received)$/.test(body.direction);
      if (!isValid) return [400, { status: 400, message: 'Invalid transfer' }];
      const externalId = randomUUID();
      this.transfers.set(externalId, { hash, reads: 0 });
      return [202, { externalId, updatedAt: null }];
    }
    const [, externalId, alerts] = /^GET \/api\/kyt\/v2\/transfers\/([\w-]+)(\/alerts)?$/.exec(route) ?? [];
    const transfer = this.transfers.get(externalId);
    if (!transfer) return undefined;
    if (!alerts) transfer.reads += 1;
    const isDone = transfer.reads > this.unfinishedReads;
    if (!alerts) return [200, { externalId, updatedAt: isDone ? '2026-12-01T10:00:00.000000' : null }];
    const risk = isDone && this.risks.get(transfer.hash);
    return [
      200,
      { alerts: risk ? [{ alertLevel: risk.level.toUpperCase(), categoryId: 3, exposureType: 'DIRECT' }] : [] },
    ];
  }
}

export class TrmServer extends WalletServer<number> {
  readonly vendor = 'trm';
  readonly credentials = { apiKey: randomSecret() };

  protected refusal({ headers }: Received): Reply | undefined {
    const { apiKey } = this.credentials;
    return headers.authorization === `Basic ${btoa(`${apiKey}:${apiKey}`)}`
      ? undefined
      : [401, { name: 'Unauthorized' }];
  }

  protected answer({ route, body }: Received): Reply | undefined {
    if (route === 'POST /public/v2/screening/addresses') {
      if (!Array.isArray(body) || !body.every(({ chain }) => chain)) return [400, { name: 'BadRequest' }];
      return [201, body.map(({ address, chain }) => this.screening(address, chain))];
    }
    if (route === 'POST /public/v2/tm/transfers') {
      if (!body.accountExternalId || !/^CRYPTO_(DEPOSIT|WITHDRAWAL)$/.test(body.transferType)) return [400, {}];
      const uuid = body.externalId.slice(0, 32);
      if (!this.transfers.has(uuid)) this.transfers.set(uuid, { hash: body.onchainReference, reads: 0 });
      return [201, { uuid, screenStatus: 'PROCESSING', riskScoreLevel: null }];
    }
    const transfer = this.transfers.get(route.replace('GET /public/v2/tm/transfers/', ''));
    if (!transfer) return undefined;
    if ((transfer.reads += 1) <= this.unfinishedReads)
      return [200, { screenStatus: 'PROCESSING', riskScoreLevel: null }];
    return [200, { screenStatus: 'SUCCEEDED', riskScoreLevel: this.risks.get(transfer.hash)?.level ?? 0 }];
  }

  private screening(address: string, chain: string) {
    const risk = this.risks.get(address);
    const indicator = risk && {
      ...(risk.sanctions ? { category: 'Sanctions', categoryId: '69' } : { category: 'Gambling', categoryId: '30' }),
      categoryRiskScoreLevel: risk.level,
      riskType: risk.sanctions === 'own' ? 'OWNERSHIP' : 'INDIRECT',
      totalVolumeUsd: '12.5',
    };
    const addressRiskIndicators = indicator ? [indicator] : [];
    return { address: address.toLowerCase(), addressSubmitted: address, chain, addressRiskIndicators, entities: [] };
  }
}

export class EllipticServer extends WalletServer<number | 'unseen'> {
  readonly vendor = 'elliptic';
  readonly credentials = { apiKey: randomSecret(), apiSecret: randomSecret() };

  protected refusal({ method, target, raw, headers }: Received): Reply | undefined {
    const time = headers['x-access-timestamp'];
    const signature = createHmac('sha256', Buffer.from(this.credentials.apiSecret, 'base64'))
      .update(time + method + target.toLowerCase() + (raw || '{}'))
      .digest('base64');
    const isKnown = headers['x-access-key'] === this.credentials.apiKey && headers['x-access-sign'] === signature;
    return isKnown && Math.abs(Number(time) - Date.now()) < 30_000 ? undefined : [401, '"Unauthorized"'];
  }

  protected answer({ route, body }: Received): Reply | undefined {
    const isWallet = route === 'POST /v2/wallet/synchronous';
    if (!isWallet && route !== 'POST /v2/analyses/synchronous') return undefined;
    const isValid = isWallet ? body.type === 'wallet_exposure' : body.customer_reference && body.subject.output_address;
    if (!isValid) return [400, { name: 'BadRequestError', message: 'Invalid request' }];
    const { level = null, sanctions } = this.risks.get(body.subject.hash) ?? {};
    if (level === 'unseen') return [404, { name: 'NotInBlockchain', message: 'Not processed into the tool yet' }];
    const sanctioned = { category: 'OFAC Sanctioned Entity' };
    const rules = sanctions ? [{ rule_name: 'Sanctions', risk_score: level, matched_elements: [sanctioned] }] : [];
    const details = isWallet
      ? {
          cluster_entities: [sanctions === 'own' ? sanctioned : { category: 'Unknown' }],
          evaluation_detail: { source: rules, destination: [] },
        }
      : { evaluation_detail: rules };
    return [200, { id: randomUUID(), process_status: 'complete', risk_score: level, error: null, ...details }];
  }
}
