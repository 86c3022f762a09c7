import { compileSchema } from '../../../../yang/compiler/compile-schema.js';
import type { ModulePlace, ModuleSource } from '../../../../yang/compiler/sources.js';
import { YIELDING_MODULES } from '../../../../yang/files/yielding-modules.js';
import type { Schema } from '../../../../yang/schema/schema.js';
import type { ModuleSet } from '../../start-up.js';

/** The agent's schema, from the agent's own compiler, so that both judge a value alike. */
export function compileModuleSet({ modules, anchoredPatterns, lenient }: ModuleSet): Schema {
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
  return compileSchema({
    sources: modules.filter(({ implemented }) => implemented),
    search: (importer) => [placeFor(importer)],
    features: Object.fromEntries(ranked.map(({ name, features }) => [name, features])),
    anchoredPatterns,
    lenient,
    yielding: YIELDING_MODULES,
  });
}
