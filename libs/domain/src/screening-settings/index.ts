export * from './screening-settings';
export * from './screening-settings.module';
export * from './screening-settings.queries';
export { SetScreeningSettings } from './set-screening-settings';
