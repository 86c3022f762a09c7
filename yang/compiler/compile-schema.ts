// The passes, in order: link the files, assemble a draft tree, check it, build the schema from it,
// and resolve what refers to other nodes.
import type { Diagnostic } from '../error.js';
import type { Module, Schema } from '../schema/schema.js';
import { Problems } from '../syntax/problems.js';
import { addAnnotations } from './annotations.js';
import { Assembly } from './assemble.js';
import { Builder } from './build.js';
import { checkExpressions } from './check-expressions.js';
import { StatementChecker } from './check-statements.js';
import { createContext } from './context.js';
import type { FeatureSelection } from './features.js';
import { Linker } from './linker.js';
import { checkTree, checkYangData } from './node-rules.js';
import { References } from './references.js';
import type { ModuleSearch, ModuleSource } from './sources.js';
import { releaseUnits, unitOf, unitsOf } from './units.js';

export interface CompileOptions {
  /** The modules to implement, and their submodules. */
  readonly sources?: readonly ModuleSource[];
  /** More modules to implement, as `name` or `name@revision`. `search` must find them. */
  readonly modules?: readonly string[];
  /** Where the modules are that `sources` does not hold. */
  readonly search?: ModuleSearch;
  readonly features?: FeatureSelection;
  /** Takes `^` and `$` at the ends of a pattern as anchors, as older OpenConfig modules do. */
  readonly anchoredPatterns?: boolean;
  /** Bears the faults that leave a module's names and types clear. See `Schema.relaxations`. */
  readonly lenient?: boolean;
  /** Modules whose leafrefs keep only their types where a deviation removes the target. */
  readonly yielding?: readonly string[];
  /** Told of what is probably a mistake, but does not make a module invalid. */
  readonly onWarning?: (warning: Diagnostic) => void;
}

/** Throws a `YangError` with every fault that it finds. */
export function compileSchema(options: CompileOptions): Schema {
  const problems = new Problems(true, options.lenient);
  const linker = new Linker(options.search ?? (() => []), problems);
  const requested = linker.link(options.sources ?? [], options.modules ?? []);
  // The caller will leave the culprits out and come again, so the rest would be wasted.
  if (options.lenient) problems.throwIfAny();
  const context = createContext(linker, problems, options);

  const assembly = new Assembly(requested, context);
  for (const root of assembly.roots) checkTree(root, context);
  for (const { kind, statement, root } of assembly.templates) {
    if (kind === 'yang-data') checkYangData(statement, root, problems);
  }
  if (options.onWarning) checkExpressions(assembly.datastore, context);

  const builder = new Builder(context);
  const schema: Schema = {
    root: builder.root(assembly.datastore),
    modules: linker.modules,
    anchoredPatterns: options.anchoredPatterns,
    templates: assembly.templates.map(({ kind, statement, root }) => ({
      kind,
      module: unitOf(statement).module,
      name: statement.argument,
      root: builder.root(root),
    })),
    ...moduleLookups(linker.modules.filter((module) => linker.principal(module.name) === module)),
  };
  new References(builder.nodes, assembly.datastore, context, options.yielding).resolve(schema);

  const checker = new StatementChecker(assembly, schema, context);
  for (const module of linker.modules) {
    addAnnotations(module, context);
    for (const { root } of module.implemented ? unitsOf(module) : []) checker.checkWithin(root);
  }
  // The reader can mend only the modules that were asked for.
  const files = new Set(requested.flatMap(unitsOf).map(({ source }) => source.file));
  for (const warning of problems.warnings.sorted()) {
    if (files.has(warning.position?.file)) options.onWarning?.(warning);
  }
  linker.modules.forEach(releaseUnits);
  problems.throwIfAny();
  return options.lenient ? Object.assign(schema, { relaxations: problems.relaxations }) : schema;
}

function moduleLookups(
  modules: readonly Module[],
): Pick<Schema, 'moduleNamed' | 'moduleWithNamespace'> {
  const byName = new Map(modules.map((module) => [module.name, module]));
  const byNamespace = new Map(modules.map((module) => [module.namespace, module]));
  return {
    moduleNamed: (name) => byName.get(name),
    moduleWithNamespace: (namespace) => byNamespace.get(namespace),
  };
}
