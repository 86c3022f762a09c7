import { compileSchema } from '../../../../yang/compiler/compile-schema.js';
import type { ModulePlace, ModuleSource } from '../../../../yang/compiler/sources.js';
import { YIELDING_MODULES } from '../../../../yang/files/yielding-modules.js';
import { withMounts } from '../../../../yang/mount/graft.js';
import { nodeAtPath } from '../../../../yang/schema/navigate.js';
import type { Mount, Schema } from '../../../../yang/schema/schema.js';
import type { ModuleSet } from '../../start-up.js';

/** The agent's schema, from the agent's own compiler, so that both judge a value alike. */
export function compileModuleSet({
  modules,
  anchoredPatterns,
  lenient,
  mounts = [],
}: ModuleSet): Schema {
  const owners = new Map(
    modules.flatMap((module) => [module, ...module.submodules].map(({ text }) => [text, module])),
  );
  // A module is offered only the revisions that it got in the agent.
  const placeFor = (importer?: ModuleSource): ModulePlace => {
    const owner = importer && owners.get(importer.text);
    const imports = owner?.imports.flatMap((index) => modules[index] ?? []);
    const offered = [...(imports ?? modules), ...(owner?.submodules ?? [])];
    return {
      label: 'the agent',
      names: () => offered.map(({ name }) => name),
      candidatesFor: (wanted) =>
        offered.filter(({ name }) => name === wanted).map((source) => ({ read: () => source })),
    };
  };
  // Of several revisions, the implemented one has the last word on features.
  const ranked = modules.toSorted((a, b) => Number(a.implemented) - Number(b.implemented));
  const schema = compileSchema({
    sources: modules.filter(({ implemented }) => implemented),
    search: (importer) => [placeFor(importer)],
    features: Object.fromEntries(ranked.map(({ name, features }) => [name, features])),
    anchoredPatterns,
    lenient,
    yielding: YIELDING_MODULES,
  });
  // Parent references matter only to constraints, which the agent checks.
  const grafts = mounts.map(({ point, label, config, mounted }): Mount => ({
    point: nodeAtPath(schema, point) as Mount['point'],
    label,
    config,
    schema: compileModuleSet(mounted),
    isInline: true,
    parentReferences: [],
    namespaces: {},
  }));
  return withMounts(schema, grafts);
}
