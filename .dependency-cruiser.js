const forbid = (name, comment, from, to) => ({ name, comment, severity: 'error', from, to });

/** @type {import('dependency-cruiser').IConfiguration} */
module.exports = {
  forbidden: [
    forbid(
      'no-cycles',
      'Files do not need each other at run time.',
      {},
      { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    ),
    {
      ...forbid(
        'no-feature-cycles',
        'Features of the domain depend on each other one way.',
        { path: '^libs/domain/src/[^/]+$' },
        { circular: true },
      ),
      scope: 'folder',
    },
    forbid('libs-know-no-apps', 'Imports run from apps to libraries.', { path: '^libs/' }, { path: '^apps/' }),
    forbid(
      'base-libs-stand-alone',
      'Only the domain builds on other libraries; the pure modules, whose plans the chain deploys, are open to all.',
      { path: '^libs/(?!domain/|screening/)([^/]+)/' },
      { path: '^libs/', pathNot: '^libs/($1|modules)/' },
    ),
    forbid(
      'screening-stays-pure',
      'Screening reads its lists with the table reader, and needs nothing that does I/O.',
      { path: '^libs/screening/' },
      { path: '^libs/', pathNot: '^libs/(screening|files|modules)/' },
    ),
    forbid(
      'apps-stand-alone',
      'Only the command line starts other apps.',
      { path: '^apps/(?!cli/)([^/]+)/' },
      { path: '^apps/', pathNot: '^apps/$1/' },
    ),
    forbid(
      'features-meet-through-index',
      "A feature's other files are its own.",
      { path: '^(libs/domain/src/[^/]+|apps/[^/]+)/' },
      { path: '^libs/domain/src/[^/]+/', pathNot: ['^$1/', '^libs/domain/src/[^/]+/index\\.ts$'] },
    ),
    forbid(
      'packages-meet-through-index',
      "A library's or an app's other files are its own.",
      { path: '^((?:apps|libs)/[^/]+)/' },
      { path: '^(apps|libs)/', pathNot: ['^$1/', '^libs/domain/', '^(apps|libs)/[^/]+/src/index\\.ts$'] },
    ),
    forbid(
      'base-libs-know-no-framework',
      'Nest and the database belong to the domain and the apps.',
      { path: '^libs/(?!domain/)' },
      { path: 'node_modules/(@nestjs|typeorm|pg)/' },
    ),
    forbid(
      'domain-knows-no-http',
      'HTTP belongs to the API.',
      { path: '^libs/domain/' },
      { path: 'node_modules/(fastify|@fastify|@nestjs/(swagger|platform-fastify))/' },
    ),
    forbid(
      'only-declared-dependencies',
      'An installed package has its dependencies and nothing else.',
      {},
      { dependencyTypes: ['npm-dev', 'npm-no-pkg', 'npm-unknown'], dependencyTypesNot: ['type-only'] },
    ),
    forbid('no-unresolved', 'Every import leads somewhere.', {}, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: ['node_modules', '^libs/chain/src/generated/'] },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['require', 'node', 'default', 'types'] },
  },
};
