import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Signature } from 'ethers';
import { DataSource } from 'typeorm';
import { Changes } from '../changes';
import { type Actor, DomainError } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { tokenSubject } from '../tokens';
import {
  type Deployed,
  findSettlement,
  type Party,
  requireContract,
  requireOpen,
  type SettlementName,
} from './settlement';
import { type SettlementView, settlementView } from './settlement-view';
import { isSignedBy } from './settler';

export class SignSettlement extends Command<SettlementView> {
  constructor(
    readonly actor: Actor,
    readonly name: SettlementName,
    readonly party: Party,
    readonly signature: string,
  ) {
    super();
  }
}

/** As given, and in the one form that the contract takes from a key: some wallets give v as 0 or 1, or 64 bytes. */
function spellingsOf(signature: string): Set<string> {
  try {
    return new Set([signature, Signature.from(signature).serialized]);
  } catch {
    return new Set([signature]);
  }
}

@CommandHandler(SignSettlement)
export class SignSettlementHandler implements ICommandHandler<SignSettlement> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
  ) {}

  async execute({ actor, name, party, signature: given }: SignSettlement): Promise<SettlementView> {
    const found = await findSettlement(this.dataSource.manager, actor.issuerId, name);
    const signature = await this.verify(requireContract(found), party, given);
    return this.changes.run(actor, async (change) => {
      const settlement = await findSettlement(change.manager, actor.issuerId, name);
      const { id, token, terms } = settlement;
      if (settlement.signatures[party] === signature) return settlementView(settlement, this.networks);
      requireOpen(settlement);
      const signatures = { ...settlement.signatures, [party]: signature };
      await sql(change.manager, 'update settlement set signatures = $2 where id = $1', [id, signatures]);
      change.audit('settlement.signed', tokenSubject(token), { id, party, wallet: terms[party] });
      return settlementView({ ...settlement, signatures }, this.networks);
    });
  }

  private async verify(settlement: Deployed, party: Party, given: string): Promise<string> {
    const client = this.networks.client(settlement.token.network);
    const wallet = settlement.terms[party];
    for (const signature of spellingsOf(given)) {
      if (await isSignedBy(client, settlement, wallet, signature)) return signature;
    }
    const message = `The ${party} ${wallet} has not signed this settlement's typedData with that signature.`;
    throw new DomainError('refused', 'invalid-signature', message);
  }
}
