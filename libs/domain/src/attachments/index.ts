export * from './attach-token';
export * from './attachments.module';
export * from './inspection';
