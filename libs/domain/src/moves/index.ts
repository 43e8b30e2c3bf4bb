export * from './moves.module';
export * from './request-move';
export * from './transfers.queries';
