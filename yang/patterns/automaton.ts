// A pattern as a graph that has at least every path that a backtracking engine may try.
import type { CharacterSet } from './character-set.js';
import type { PatternNode, Repeat } from './parse-pattern.js';

export interface State {
  readonly id: number;
  /** What it consumes. A state without a set only branches. */
  readonly set?: CharacterSet;
  readonly next: State[];
}

/** Larger counts become loops, which keeps the graph small and only adds paths. */
const MOST_COPIES = 16;
const MOST_STATES = 5000;

class AutomatonBuilder {
  size = 0;

  state(next: State[], set?: CharacterSet): State {
    return { id: this.size++, set, next };
  }

  /** The state from which `node` is matched, and then whatever follows from `after`. */
  entry(node: PatternNode, after: State): State {
    if (this.size > MOST_STATES) return after;
    switch (node.kind) {
      case 'set':
        return this.state([after], node.set);
      case 'anchor':
        return this.state([after]);
      case 'sequence':
        return node.parts.reduceRight((rest, part) => this.entry(part, rest), after);
      case 'choice':
        return this.state(node.parts.map((part) => this.entry(part, after)));
      case 'repeat':
        return this.repeat(node, after);
    }
  }

  private repeat({ body, min, max }: Repeat, after: State): State {
    let start = after;
    if (max > MOST_COPIES) {
      start = this.state([after]);
      start.next.push(this.entry(body, start));
    } else {
      for (let copy = min; copy < max; copy++) start = this.state([this.entry(body, start), after]);
    }
    for (let copy = 0; copy < Math.min(min, MOST_COPIES); copy++) start = this.entry(body, start);
    return start;
  }
}

/** Undefined if the graph would be too large to study. */
export function automatonOf(pattern: PatternNode): State | undefined {
  const builder = new AutomatonBuilder();
  const start = builder.entry(pattern, builder.state([]));
  return builder.size > MOST_STATES ? undefined : start;
}
