export * from './attach-token';
export * from './attachments.module';
export * from './inspection';
export * from './extension';
export * from './import-investors';
