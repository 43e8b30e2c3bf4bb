export * from './followed-row';
export * from './follow-ups';
export * from './outcome';
export * from './outside-call';
export * from './unattended-move';
