export * from './alerts';
export * from './health';
export * from './operator-balances';
export * from './readings';
