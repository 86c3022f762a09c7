// A backtracking engine walks, at worst, every path through the pattern that reads a prefix of the
// text. So its work per character is bounded by the number of paths that one prefix can have. This
// counts them for all texts at once, length by length, as a subset construction that keeps a count
// with each state. Every simplification raises the counts, so the result is a proof.
import { automatonOf, type State } from './automaton.js';
import { type CharacterSet, LAST_ASCII, mayExceedAscii, rangesOf } from './character-set.js';
import type { PatternNode } from './parse-pattern.js';

/** With more paths than this at one character, the linear engine is no slower. */
const MOST_PATHS = 256;
/** Steps between two characters. A loop that can match nothing exceeds any such limit. */
const MOST_EMPTY_STEPS = 1000;
const MOST_WORK = 200_000;

/** How many paths wait in each state that consumes a character. */
type Paths = Map<State, number>;

/** Bit n stands for ASCII character n, and one more bit for all other characters together. */
function symbolsOf(set: CharacterSet): bigint {
  let symbols = mayExceedAscii(set) ? 1n << BigInt(LAST_ASCII + 1) : 0n;
  for (const [first, last] of rangesOf(set, LAST_ASCII)) {
    symbols |= (2n << BigInt(last)) - (1n << BigInt(first));
  }
  return symbols;
}

class PathCounter {
  private work = 0;
  private readonly symbols = new Map<CharacterSet | undefined, bigint>();
  /** For each combination of states, the highest counts that any text so far gives them. */
  private readonly highest = new Map<string, Paths>();

  longestSafeText(start: State): number {
    const initial = this.advance([[{ id: -1, next: [start] }, 1]]);
    if (!initial) return -1;
    let frontier = new Set([initial]);
    for (let length = 0; frontier.size > 0; length++) {
      const raised = new Set<Paths>();
      for (const group of [...frontier].flatMap((paths) => this.byCharacter(paths))) {
        const paths = this.advance(group);
        if (!paths || this.work > MOST_WORK) return length;
        const record = this.raise(paths);
        if (record) raised.add(record);
      }
      frontier = raised;
    }
    return Infinity;
  }

  /** The groups of states that one character can satisfy together. */
  private byCharacter(paths: Paths): [State, number][][] {
    let classes = [-1n];
    for (const symbols of new Set([...paths.keys()].map((state) => this.symbolsAt(state)))) {
      classes = classes.flatMap((known) => [known & symbols, known & ~symbols]).filter(Boolean);
    }
    this.work += classes.length * paths.size;
    return classes.map((symbols) =>
      [...paths].filter(([state]) => this.symbolsAt(state) & symbols),
    );
  }

  private symbolsAt({ set }: State): bigint {
    const symbols = this.symbols.get(set) ?? (set ? symbolsOf(set) : 0n);
    this.symbols.set(set, symbols);
    return symbols;
  }

  /** Where the paths wait once these states have consumed a character, unless they are too many. */
  private advance(group: readonly [State, number][]): Paths | undefined {
    const paths: Paths = new Map();
    let total = 0;
    for (const [from, count] of group) {
      const pending = [...from.next];
      for (let steps = 0, state; (state = pending.pop()); steps++, this.work++) {
        if (steps > MOST_EMPTY_STEPS) return undefined;
        if (state.set) paths.set(state, (paths.get(state) ?? 0) + count);
        else pending.push(...state.next);
      }
      total += count;
    }
    return total > MOST_PATHS ? undefined : paths;
  }

  /** Returns the record for these states if `paths` raises it. */
  private raise(paths: Paths): Paths | undefined {
    const key = Uint16Array.from(paths.keys(), ({ id }) => id)
      .sort()
      .join();
    const record = this.highest.get(key) ?? new Map<State, number>();
    this.highest.set(key, record);
    const higher = [...paths].filter(([state, count]) => count > (record.get(state) ?? 0));
    for (const [state, count] of higher) record.set(state, count);
    return higher.length > 0 ? record : undefined;
  }
}

/** The length up to which no text can make a backtracking engine slow: Infinity at best. */
export function longestSafeText(pattern: PatternNode): number {
  const start = automatonOf(pattern);
  return start ? new PathCounter().longestSafeText(start) : -1;
}
