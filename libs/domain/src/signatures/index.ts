export * from './cancel-operation';
export * from './describe-call';
export * from './signatures.module';
export * from './signatures.queries';
