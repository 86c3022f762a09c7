// Which features are on (RFC 7950 7.20.1), and what that means for an `if-feature`.
import { isReference } from '../syntax/arguments.js';
import type { Problems } from '../syntax/problems.js';
import { all, type Block, type Statement } from '../syntax/statement.js';
import type { Definitions } from './definitions.js';
import { isSatisfied, parseIfFeature, referencesIn } from './if-feature.js';
import { Resolution } from './resolution.js';
import { type LinkedModule, unitOf } from './units.js';

/** By module name, the only features that are on. A module that is not named has all of its own. */
export type FeatureSelection = Readonly<Record<string, readonly string[]>>;

export class Features {
  private readonly selection: ReadonlyMap<string, readonly string[]>;
  private readonly conditions = new Map<Statement, boolean>();
  private readonly states: Resolution<Statement, boolean>;

  constructor(
    selection: FeatureSelection,
    private readonly definitions: Definitions,
    private readonly problems: Problems,
  ) {
    this.selection = new Map(Object.entries(selection));
    this.states = new Resolution(problems, {
      noun: 'feature',
      statementOf: (feature) => feature,
      compute: (feature) => this.decide(feature),
    });
  }

  /** Fills in each module's `features`. */
  settle(modules: readonly LinkedModule[]): void {
    for (const module of modules) {
      for (const [name, feature] of this.definitions.topLevel(module, 'feature')) {
        module.features.set(name, this.states.of(feature) ?? true);
      }
    }
    for (const [name, chosen] of this.selection) this.checkSelection(name, chosen, modules);
  }

  /** Whether every `if-feature` in a statement holds. */
  allow(block: Block): boolean {
    return all(block, 'if-feature').filter((condition) => !this.holds(condition)).length === 0;
  }

  /** A faulty condition is reported and taken to hold, so that what it guards is still checked. */
  holds(ifFeature: Statement): boolean {
    const holds = this.conditions.get(ifFeature) ?? this.evaluate(ifFeature);
    this.conditions.set(ifFeature, holds);
    return holds;
  }

  private evaluate(ifFeature: Statement): boolean {
    const text = ifFeature.argument;
    const expression = this.problems.attempt(ifFeature, () => parseIfFeature(text));
    if (!expression) return true;
    if (unitOf(ifFeature).version === '1' && !isReference(text.trim())) {
      const advice = 'Add "yang-version 1.1;" to allow an expression.';
      this.problems.add(ifFeature, `In YANG 1 an if-feature names one feature. ${advice}`);
    }
    const on = referencesIn(expression).filter((reference) => {
      const feature = this.definitions.resolve('feature', ifFeature, reference);
      return (feature && this.states.of(feature)) ?? true;
    });
    return isSatisfied(expression, new Set(on));
  }

  private decide(feature: Statement): boolean {
    const possible = this.allow(feature);
    const chosen = this.selection.get(unitOf(feature).module.name)?.includes(feature.argument);
    if (chosen && !possible) {
      const message = `The feature "${feature.argument}" cannot be on: its if-feature does not hold.`;
      this.problems.bearable('statement').add(feature, message);
    }
    return possible && (chosen ?? true);
  }

  private checkSelection(
    name: string,
    chosen: readonly string[],
    modules: readonly LinkedModule[],
  ) {
    const revisions = modules.filter((module) => module.name === name);
    if (revisions.length === 0) {
      const message = `Features are chosen for the module "${name}", which is not loaded.`;
      this.problems.addUnknown(
        undefined,
        message,
        name,
        modules.map((module) => module.name),
      );
      return;
    }
    const known = revisions.flatMap((module) => [...module.features.keys()]);
    for (const feature of chosen.filter((feature) => !known.includes(feature))) {
      const message = `The module "${name}" has no feature "${feature}".`;
      this.problems.addUnknown(undefined, message, feature, known);
    }
  }
}
