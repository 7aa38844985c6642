// The layers of the page. `npm run lint` fails on an import against them, be it only of a type.

/** For each folder of www, the other folders that it may import from. */
const LAYERS = {
  app: ['features', 'components', 'store', 'sharing', 'engine', 'protocol'],
  features: ['components', 'store', 'sharing', 'engine', 'protocol'],
  components: ['engine', 'protocol'],
  store: ['engine', 'protocol'],
  sharing: ['engine', 'protocol'],
  engine: ['protocol', 'pkg'],
  worker: ['protocol', 'pkg'],
  package: ['protocol', 'pkg'],
  protocol: ['pkg'],
};

/** @param {string[]} folders */
const within = (folders) => `^www/(${folders.join('|')})/`;

/** @type {import('dependency-cruiser').IConfiguration['forbidden']} */
const rules = [
  { name: 'no-circle', from: {}, to: { circular: true } },
  ...Object.entries(LAYERS).map(([layer, below]) => ({
    name: `layer-${layer}`,
    from: { path: within([layer]) },
    // A worker's code is imported for its address, by the module that starts workers.
    to: { path: '^www/', pathNot: [within([layer, ...below]), '^www/worker/main\\.ts'] },
  })),
  {
    name: 'only-spawn-starts-workers',
    from: { pathNot: '^www/engine/spawn\\.' },
    to: { path: '^www/worker/main\\.ts' },
  },
  {
    name: 'features-do-not-know-each-other',
    from: { path: '^www/features/([^/]+)/' },
    to: { path: '^www/features/', pathNot: '^www/features/$1/' },
  },
  {
    name: 'only-the-scheduler-uses-the-bridge',
    from: { pathNot: '^www/engine/(scheduler|bridge)\\.ts' },
    to: { path: '^www/engine/(bridge|spawn)\\.' },
  },
  {
    name: 'every-file-has-a-layer',
    from: { path: '^www/', pathNot: within([...Object.keys(LAYERS), 'pkg']) },
    to: {},
  },
  // An import that cannot be followed would escape the rules above.
  { name: 'resolvable', from: {}, to: { couldNotResolve: true, pathNot: '^virtual:' } },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    doNotFollow: { path: ['node_modules', '^www/pkg/'] },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default'] },
  },
};
