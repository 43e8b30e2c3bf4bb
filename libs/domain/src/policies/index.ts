export * from './activate-policy';
export * from './activations';
export * from './create-policy';
export * from './policies.module';
export * from './policies.queries';
export * from './policy-review';
