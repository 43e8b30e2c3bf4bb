export { AddClaim, type AddedClaim } from './add-claim';
export { CLAIMS, type ClaimView, type ClaimWrite } from './claim';
export type { LabelKind, LabelView } from './claim-label.entity';
export * from './claims.module';
export * from './claims.queries';
export * from './ensure-labels';
export { PutClaimLabel } from './put-label';
export { RevokeClaim } from './revoke-claim';
export * from './save-claims';
