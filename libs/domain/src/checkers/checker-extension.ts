import { Injectable } from '@nestjs/common';
import { checkerAbi } from '@gatehouse/chain';
import { executed, fact, type FeatureReaders } from '../indexer';
import type { FeaturePlanners, StandardPlanners } from '../mirror';
import type { NetworkSession } from '../networks';
import type { ChainExtension, ShiftHooks } from '../worker';
import { CHECKER_EXAMINERS } from './checker-drift';
import { CheckerWatch } from './checker-watch';
import { attachedPolicies, attachments, writes } from './planners';

@Injectable()
export class CheckerExtension implements ChainExtension {
  readonly planners: FeaturePlanners = { 'checker.write': writes };
  readonly standards: StandardPlanners = { 'compliance-checker': { deploy: attachments, policy: attachedPolicies } };
  readonly examiners = CHECKER_EXAMINERS;
  /** Options are looked at, not indexed. The steps are for a Safe, whose proposals are recognised by them. */
  readonly readers: FeatureReaders = {
    'checker.mirror': { abi: checkerAbi, decoders: { Executed: executed } },
    'checker.outside': {
      abi: checkerAbi,
      decoders: { ComplianceSetupChanged: (_args, { address }) => fact('checker.logs', address, true) },
    },
  };

  onShift(session: NetworkSession): ShiftHooks {
    return new CheckerWatch(session);
  }
}
