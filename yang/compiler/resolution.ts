import { MAX_CHAIN } from '../syntax/limits.js';
import type { Problems } from '../syntax/problems.js';
import type { Statement } from '../syntax/statement.js';

interface Rules<Key, Result> {
  /** What the definitions are called in a message. */
  readonly noun: string;
  readonly statementOf: (key: Key) => Statement;
  readonly compute: (key: Key) => Result | undefined;
}

/** Works out, once each, definitions that depend on others; refuses circles and endless chains. */
export class Resolution<Key, Result> {
  private readonly done = new Map<Key, { result: Result | undefined; height: number }>();
  private readonly trail: { key: Key; height: number }[] = [];

  constructor(
    private readonly problems: Problems,
    private readonly rules: Rules<Key, Result>,
  ) {}

  /** Undefined if the definition has a fault, which has been reported. */
  of(key: Key): Result | undefined {
    const outcome = this.done.get(key) ?? this.resolve(key);
    const dependent = this.trail.at(-1);
    if (dependent && outcome) dependent.height = Math.max(dependent.height, outcome.height + 1);
    return outcome?.result;
  }

  private resolve(key: Key) {
    const { noun, statementOf, compute } = this.rules;
    const start = this.trail.findIndex((step) => step.key === key);
    if (start >= 0) {
      const names = [...this.trail.slice(start), { key }]
        .map((step) => statementOf(step.key))
        .filter(({ keyword }) => keyword === statementOf(key).keyword)
        .map(({ argument }) => argument);
      const message = `The ${noun} "${names[0]}" depends on itself: ${names.join(' -> ')}.`;
      this.problems.add(statementOf(key), message);
      return undefined;
    }
    const step = { key, height: 1 };
    this.limit(key, this.trail.push(step));
    const result = compute(key);
    this.trail.pop();
    this.limit(key, step.height);
    const outcome = { result, height: step.height };
    this.done.set(key, outcome);
    return outcome;
  }

  private limit(key: Key, length: number): void {
    if (length <= MAX_CHAIN) return;
    const message = `This ${this.rules.noun} is part of a chain longer than the limit of ${MAX_CHAIN}.`;
    throw this.problems.refusal(this.rules.statementOf(key), message);
  }
}
