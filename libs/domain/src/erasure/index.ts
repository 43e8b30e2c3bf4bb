export { EraseApplicant } from './erase-applicant';
export { EraseInvestor, type Erasure } from './erase-investor';
export { ErasureModule } from './erasure.module';
export { ErasureQueries } from './erasure.queries';
export { type Erasability, OBSTACLE_CODES } from './obstacles';
export { deleteLapsedSuspicions } from './onboarding-data';
export {
  DEFAULT_RETENTION_DAYS,
  LONGEST_RETENTION_DAYS,
  readRetention,
  type Retention,
  SetRetention,
} from './retention';
