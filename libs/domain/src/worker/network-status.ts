import type { Block } from '@gatehouse/chain';
import { sql } from '../database';
import { MustWait, type NetworkSession } from '../networks';
import { networkVariable } from '../settings';

const REPORT_EVERY_MS = 5000;

/** The network's row, through which the API learns how the worker is doing there. */
export class NetworkStatus {
  private registered = false;
  private reported?: { trouble: string | null; at: number };

  constructor(private readonly session: NetworkSession) {}

  /** Throws while the network must not be worked on. */
  async ensureWorkable(): Promise<void> {
    if (this.registered) return;
    const { manager, network, operator } = this.session;
    const [row] = await sql<{ chainId: string; halted: string | null }>(
      manager,
      `insert into network (name, chain_id, operator, indexed_block, indexed_time, head_block) values ($1, $2, $3, 0, 0, 0)
       on conflict (name) do update set operator = $3 returning chain_id as "chainId", halted`,
      [network.name, network.chainId, operator],
    );
    if (Number(row?.chainId) !== network.chainId) {
      const variable = networkVariable(network.name, 'CHAIN_ID');
      throw new MustWait(
        `${variable} is ${network.chainId}, and this database has the network as chain ${row?.chainId}`,
      );
    }
    if (row?.halted) throw new MustWait(row.halted);
    this.registered = true;
  }

  async halt(reason: string): Promise<void> {
    this.registered = false;
    const { manager, network } = this.session;
    const message = `${reason}, so the network is stopped. See the runbook, then run: gatehouse reindex --network ${network.name}`;
    await sql(manager, 'update network set halted = $2 where name = $1', [network.name, message]);
  }

  /** Tells whether the trouble is new. */
  async report(trouble: string | null, head?: Block): Promise<boolean> {
    const changed = this.reported?.trouble !== trouble;
    if (!changed && Date.now() - (this.reported?.at ?? 0) < REPORT_EVERY_MS) return false;
    await sql(
      this.session.manager,
      'update network set trouble = $2, head_block = coalesce($3, head_block), seen_at = now() where name = $1',
      [this.session.network.name, trouble, head?.number ?? null],
    );
    this.reported = { trouble, at: Date.now() };
    return changed;
  }
}
