import { compileSchema } from '../../../../yang/compiler/compile-schema.js';
import type { ModulePlace } from '../../../../yang/compiler/sources.js';
import type { Schema } from '../../../../yang/schema/schema.js';
import type { ModuleSet } from '../../start-up.js';

/** The agent's schema, from the agent's own compiler, so that both judge a value alike. */
export function compileModuleSet({ modules, anchoredPatterns }: ModuleSet): Schema {
  const texts = modules
    .flatMap((module) => [module, ...module.submodules])
    .map(({ name, text }) => ({ name, source: { text } }));
  const place: ModulePlace = {
    label: 'the agent',
    names: () => texts.map(({ name }) => name),
    candidatesFor: (wanted) =>
      texts.filter(({ name }) => name === wanted).map(({ source }) => ({ read: () => source })),
  };
  // Of several revisions, the implemented one has the last word on features.
  const ranked = modules.toSorted((a, b) => Number(a.implemented) - Number(b.implemented));
  return compileSchema({
    sources: modules.filter(({ implemented }) => implemented).map(({ text }) => ({ text })),
    search: () => [place],
    features: Object.fromEntries(ranked.map(({ name, features }) => [name, features])),
    anchoredPatterns,
  });
}
