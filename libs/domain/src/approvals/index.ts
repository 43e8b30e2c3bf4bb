export * from './approvals.module';
export * from './approvals.queries';
export * from './remove-approval';
export * from './set-approval';
export * from './stored-approvals';
