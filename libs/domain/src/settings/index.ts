export { SettingsError } from './environment';
export { type NetworkSettings, networkVariable } from './network-settings';
export * from './settings';
