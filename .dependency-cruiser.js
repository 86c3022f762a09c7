// The layers of docs/reference/architecture.md. Imports of types count too.

/** Each may import only those after it. */
const LAYERS = ['agent', 'adapters', 'client', 'datastore', 'yang'];
const ADAPTER_SUPPORT = '^adapters/(runtime|system)/';

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    forbid('no-circles', {}, { circular: true }),
    forbid('no-unknown-imports', {}, { couldNotResolve: true }),
    ...LAYERS.map((layer, depth) =>
      forbid(
        `${layer}-imports-only-downwards`,
        { path: `^${layer}/` },
        { path: `^(${['test', 'bench', 'scripts', ...LAYERS.slice(0, depth)].join('|')})/` },
      ),
    ),
    forbid('client-needs-no-datastore', { path: '^client/' }, { path: '^datastore/' }),
    forbid(
      'runtime-and-system-know-no-adapter',
      { path: ADAPTER_SUPPORT },
      { path: '^adapters/', pathNot: ADAPTER_SUPPORT },
    ),
    forbid(
      'yang-runs-in-a-browser',
      { path: '^yang/', pathNot: '^yang/files/' },
      { dependencyTypes: ['core'] },
    ),
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'default'],
    },
  },
};
