/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/test'],
  testRegex: '\\.test\\.ts$',
  globalSetup: '<rootDir>/test/support/global-setup.ts',
  globalTeardown: '<rootDir>/test/support/global-teardown.ts',
  testSequencer: '<rootDir>/test/support/sequencer.cjs',
  testTimeout: 120_000,
  // Tests spend much of their time waiting for other processes, so even two cores are best used by two workers.
  maxWorkers: Math.max(2, Math.min(4, require('node:os').availableParallelism() - 1)),
  // Node can require an ES module and Jest cannot, so those that the product requires are compiled too.
  transformIgnorePatterns: ['/node_modules/(?!any-ascii/)'],
  transform: {
    '\\.ts$|/any-ascii/.+\\.js$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2022',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
        },
      },
    ],
  },
  moduleNameMapper: {
    '^@gatehouse/domain/(.*)$': '<rootDir>/libs/domain/src/$1',
    '^@gatehouse/(\\w+)$': '<rootDir>/libs/$1/src',
  },
};
