export * from './catalogue';
export * from './catalogue.module';
export * from './load-modules';
export * from './register-module';
export * from './verify-module';
