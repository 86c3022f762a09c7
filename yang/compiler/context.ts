import { compilePattern } from '../patterns/compile-pattern.js';
import type { Problems } from '../syntax/problems.js';
import type { Statement } from '../syntax/statement.js';
import { Definitions } from './definitions.js';
import { Expressions } from './expressions.js';
import { Features, type FeatureSelection } from './features.js';
import { Identities } from './identities.js';
import type { Linker } from './linker.js';
import { TypeSpecs } from './type-specs.js';

/** What every pass shares: the meaning of statements, whatever tree they end up in. */
export interface Context {
  readonly problems: Problems;
  readonly linker: Linker;
  readonly definitions: Definitions;
  readonly features: Features;
  readonly expressions: Expressions;
  readonly specs: TypeSpecs;
}

export function createContext(
  linker: Linker,
  problems: Problems,
  options: { readonly features?: FeatureSelection; readonly anchoredPatterns?: boolean },
): Context {
  const definitions = new Definitions(problems);
  const features = new Features(options.features ?? {}, definitions, problems);
  features.settle(linker.modules);
  const identities = new Identities(linker, definitions, features, problems);
  identities.settle();
  const specs = new TypeSpecs({
    definitions,
    features,
    identities,
    problems,
    matcherOf: (pattern) =>
      compilePattern(pattern.argument, {
        anchored: options.anchoredPatterns === true || bearsAnchors(pattern, problems),
      }),
  });
  return { problems, linker, definitions, features, expressions: new Expressions(problems), specs };
}

/** To XSD the ends of `^[0-9]+$` are characters, so no value that its author meant would match. */
function bearsAnchors(pattern: Statement, problems: Problems): boolean {
  if (!problems.isLenient || !/^\(*\^/.test(pattern.argument)) return false;
  problems
    .bearable('anchor')
    .add(pattern, 'This pattern takes "^" for an anchor, which it is not.');
  return true;
}
