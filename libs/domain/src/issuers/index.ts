export { CreateIssuer, type NewIssuer } from './create-issuer';
export * from './issuers.module';
