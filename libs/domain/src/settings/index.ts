export { SettingsError } from './environment';
export { type ListSettings, LONGEST_LIST_AGE_HOURS } from './list-settings';
export { type NetworkSettings, networkVariable } from './network-settings';
export * from './settings';
export { SIGNER_VARIABLES } from './signer-settings';
export { isSecureUrl, type OidcSettings } from './access-settings';
export { SECRET_KEY_VARIABLE, type WebhookSettings } from './watch-settings';
