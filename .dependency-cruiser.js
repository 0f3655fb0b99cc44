/** The layers of docs/architecture.md, lowest first. A folder imports only from those before it, types included. */
const LAYERS = {
  assembly: [
    'base',
    'linear',
    'resolvents',
    'factor',
    'problem',
    'presolve',
    'state',
    'scaling',
    'termination',
    'methods',
    'finish',
    'simplex',
    'small',
    'driver',
  ],
  src: [
    ...['input', 'ir', 'wasm', 'linear', 'operators', 'storage', 'inclusion', 'engine', 'methods', 'schedules'],
    ...['solver', 'strategies', 'problems', 'workers', 'async', 'api', 'model', 'cluster'],
  ],
};

const rule = (name, from, to) => ({ name, severity: 'error', from, to });

const upward = Object.entries(LAYERS).flatMap(([root, layers]) => [
  rule('in-no-layer', { path: `^${root}/.+/`, pathNot: `^${root}/(${layers.join('|')})/` }, {}),
  ...layers.map((layer, index) =>
    rule(
      'upward-import',
      { path: `^${root}/${layer}/` },
      { path: `^${root}/`, pathNot: `^${root}/(${layers.slice(0, index + 1).join('|')})/` },
    ),
  ),
]);

export default {
  forbidden: [
    ...upward,
    rule('cycle', {}, { circular: true }),
    // An import that was not followed would escape the rules above. The files under build/ may not exist yet.
    rule('unresolved', {}, { couldNotResolve: true, pathNot: '/build/' }),
    rule('only-the-planner-names-methods', { pathNot: '^src/(methods/|solver/plan)' }, { path: '^src/methods/' }),
    rule(
      'termination-knows-no-method',
      { path: '^assembly/termination/' },
      { path: '^assembly/(scaling/|state/(?!termination|tuning))' },
    ),
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: '^(build|node_modules)/' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default'] },
  },
};
