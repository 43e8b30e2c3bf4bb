export * from './task';
export * from './transitions';
