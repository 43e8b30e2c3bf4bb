import { Injectable } from '@nestjs/common';
import { sbtAbi } from '@gatehouse/chain';
import { executed, fact, type FeatureReaders } from '../indexer';
import type { FeaturePlanners } from '../mirror';
import { networkNow, type NetworkSession } from '../networks';
import type { ChainExtension, ShiftHooks } from '../worker';
import { sbtContracts, sbtUpdates } from './planners';
import { queueDueReviews } from './reviews';
import { SBT_EXAMINERS, watchSbtLogs } from './sbt-drift';

@Injectable()
export class SbtExtension implements ChainExtension {
  readonly planners: FeaturePlanners = { 'sbt.contract': sbtContracts, 'sbt.update': sbtUpdates };
  readonly examiners = SBT_EXAMINERS;
  readonly readers: FeatureReaders = {
    'sbt.contract': {
      abi: sbtAbi,
      decoders: {
        Executed: executed,
        Retired: (_args, _log, { label }) => fact('sbt.retired', label, true),
        VerificationSet: ([wallet, investor, expiresAt], _log, { label }) => {
          const held = expiresAt === 0n ? null : { investor: String(investor), expiresAt: Number(expiresAt) };
          return fact('sbt.verification', wallet, held, BigInt(label));
        },
      },
    },
  };

  onShift(session: NetworkSession): ShiftHooks {
    return {
      onBlocks: (manager, _stretch, { facts }) => watchSbtLogs(session, manager, facts),
      tend: (head) => queueDueReviews(session, networkNow(head.timestamp)),
    };
  }
}
