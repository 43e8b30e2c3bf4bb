export * from './payment-asset';
