import { Injectable } from '@nestjs/common';
import type { ChainExtension } from '../worker';
import { DISTRIBUTOR } from './distributor';
import { PLANNERS } from './planners';

@Injectable()
export class DistributionsExtension implements ChainExtension {
  readonly planners = PLANNERS;
  readonly readers = { [DISTRIBUTOR.role]: DISTRIBUTOR.reader };
}
