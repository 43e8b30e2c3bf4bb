export * from './rescreening.module';
