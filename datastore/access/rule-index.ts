import type { PathStep } from '../../yang/data/path.js';
import { textOf, type Value } from '../../yang/types/value.js';
import type { Rule } from './rules.js';

type Keys = readonly (Value | undefined)[];

interface OrderedRule {
  readonly rule: Rule;
  /** Of two rules that match, the lower decides. */
  readonly order: number;
}

/** Which entries of a list a rule names: by their keys, some of which may be open, or by position. */
export interface EntryPattern extends OrderedRule {
  readonly keys: Keys;
  readonly position?: number;
}

/** The patterns that give the same keys, by the values that they give. No slots: by position. */
interface Table {
  readonly slots: readonly number[];
  readonly patterns: Map<string, EntryPattern[]>;
}

const NO_PATTERNS: readonly EntryPattern[] = [];

/** No value holds a NUL (RFC 7950 9.4). */
function nameOf(slots: readonly number[], step: { keys?: Keys; position?: number }) {
  if (slots.length === 0) return step.position?.toString();
  const values = slots.map((slot) => step.keys?.[slot]);
  return values.every((value) => value !== undefined) ? values.map(textOf).join('\0') : undefined;
}

/** The rules that can match at one schema node. An entry's are found without a look at the others. */
export class RuleIndex {
  readonly patterns: EntryPattern[] = [];
  private readonly general: OrderedRule[] = [];
  private readonly tables = new Map<string, Table>();

  /** The node is step `depth` of a path. */
  constructor(rules: readonly Rule[], depth: number, canMatch: (rule: Rule) => boolean) {
    for (const [order, rule] of rules.entries()) {
      if (!canMatch(rule)) continue;
      const { keys = [], position } = rule.path?.[depth] ?? {};
      const slots = keys.flatMap((key, slot) => (key === undefined ? [] : [slot]));
      if (position === undefined && slots.length === 0) this.general.push({ rule, order });
      else this.add({ rule, order, keys, position }, position === undefined ? slots : []);
    }
  }

  naming(step: PathStep): readonly EntryPattern[] {
    let found = NO_PATTERNS;
    for (const { slots, patterns } of this.tables.values()) {
      const name = nameOf(slots, step);
      const named = name === undefined ? undefined : patterns.get(name);
      if (named) found = found.concat(named);
    }
    return found;
  }

  /** Those for every entry, with those of `matching`, in their order. */
  rulesWith(matching: readonly EntryPattern[]): Rule[] {
    return [...this.general, ...matching].sort((a, b) => a.order - b.order).map(({ rule }) => rule);
  }

  private add(pattern: EntryPattern, slots: readonly number[]): void {
    this.patterns.push(pattern);
    let table = this.tables.get(slots.join());
    if (!table) this.tables.set(slots.join(), (table = { slots, patterns: new Map() }));
    const name = nameOf(slots, pattern) as string;
    const namesakes = table.patterns.get(name);
    if (namesakes) namesakes.push(pattern);
    else table.patterns.set(name, [pattern]);
  }
}
