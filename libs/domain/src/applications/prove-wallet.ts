import { randomBytes } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DataSource, type EntityManager } from 'typeorm';
import { isSignedByContract, isSignedByKey } from '@gatehouse/chain';
import { type Change, Changes } from '../changes';
import { type Actor, conflict, DomainError, notFound } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { type Application, findOpenApplication, WAKE, type WalletProof } from './application';
import { type ApplicationView, readApplicationView, type Requester } from './application-view';

/** Long enough for the owners of a multisig to sign one after another. */
export const CHALLENGE_HOURS = 24;

export type Challenge = Pick<WalletProof, 'message' | 'expiresAt'>;

export interface AppliedWallet {
  id: string;
  address: string;
}

export class ChallengeWallet extends Command<Challenge> {
  constructor(
    readonly actor: Actor,
    readonly wallet: AppliedWallet,
  ) {
    super();
  }
}

export class ProveWallet extends Command<ApplicationView> {
  constructor(
    readonly requester: Requester,
    readonly wallet: AppliedWallet,
    readonly proof: { signature: string; network?: string },
  ) {
    super();
  }
}

async function findUnproven(manager: EntityManager, issuerId: string, wallet: AppliedWallet): Promise<Application> {
  const { id, address } = wallet;
  const application = await findOpenApplication(manager, issuerId, id);
  if (!application.applicant.wallets.includes(address)) throw notFound('wallet', address);
  if (application.proofs[address]?.provenAt)
    throw conflict('wallet-proven', `The wallet ${address} is proven already.`);
  return application;
}

function liveChallenge({ proofs }: Application, address: string): Challenge | undefined {
  const challenge = proofs[address];
  return challenge && Date.parse(challenge.expiresAt) > Date.now() ? challenge : undefined;
}

async function storeProof({ manager }: Change, { id, address }: AppliedWallet, proof: WalletProof): Promise<void> {
  const wake = proof.provenAt ? `, ${WAKE}` : '';
  await sql(manager, `update application set proofs = proofs || $2, updated_at = now() ${wake} where id = $1`, [
    id,
    JSON.stringify({ [address]: proof }),
  ]);
}

/** Asking again gives the same challenge while it lasts, so that a signing under way is not spoilt. */
@CommandHandler(ChallengeWallet)
export class ChallengeWalletHandler implements ICommandHandler<ChallengeWallet> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, wallet }: ChallengeWallet): Promise<Challenge> {
    return this.changes.run(actor, async (change) => {
      const application = await findUnproven(change.manager, actor.issuerId, wallet);
      const live = liveChallenge(application, wallet.address);
      if (live) return live;

      const [issuer] = await sql<{ name: string }>(change.manager, 'select name from issuer where id = $1', [
        actor.issuerId,
      ]);
      const expiresAt = new Date(Date.now() + CHALLENGE_HOURS * 3_600_000).toJSON();
      const message = [
        `I control this wallet, and apply with it to ${issuer?.name}. Signing moves nothing.`,
        '',
        `Wallet: ${wallet.address}`,
        `Application: ${application.id}`,
        `Nonce: ${randomBytes(16).toString('hex')}`,
        `Expires: ${expiresAt}`,
      ].join('\n');
      await storeProof(change, wallet, { message, expiresAt });
      const details = { ref: application.ref, wallet: wallet.address };
      change.audit('application.wallet-challenged', `application:${application.id}`, details);
      return { message, expiresAt };
    });
  }
}

@CommandHandler(ProveWallet)
export class ProveWalletHandler implements ICommandHandler<ProveWallet> {
  constructor(
    private readonly changes: Changes,
    private readonly dataSource: DataSource,
    private readonly networks: Networks,
  ) {}

  async execute({ requester, wallet, proof: { signature, network: named } }: ProveWallet): Promise<ApplicationView> {
    const { actor } = requester;
    const { address } = wallet;
    const challenge = liveChallenge(await findUnproven(this.dataSource.manager, actor.issuerId, wallet), address);
    if (!challenge) throw conflict('challenge-expired', 'The wallet has no challenge, or it has expired. Ask for one.');

    const signed = { address, message: challenge.message, signature };
    const network = isSignedByKey(signed) ? undefined : this.networks.resolve(named);
    if (network !== undefined && !(await isSignedByContract(this.networks.client(network), signed))) {
      throw new DomainError('refused', 'signature-invalid', `It is not a signature of this challenge by ${address}.`);
    }

    return this.changes.run(actor, async (change) => {
      const { id, ref } = await findUnproven(change.manager, actor.issuerId, wallet);
      await storeProof(change, wallet, { ...challenge, signature, network, provenAt: new Date().toJSON() });
      change.audit('application.wallet-proven', `application:${id}`, { ref, wallet: address, network });
      return readApplicationView(change.manager, requester, id);
    });
  }
}
