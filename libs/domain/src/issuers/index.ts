export { CreateIssuer, type NewIssuer } from './create-issuer';
export * from './issuers.module';
export { ISSUER_STATUSES, IssuerQueries, type IssuerView } from './issuers.queries';
export { SetIssuerSuspended } from './set-suspended';
