// A backtracking engine walks, at worst, every path through the pattern that reads a prefix of the
// text. So its work per character is bounded by the number of paths that one prefix can have. This
// counts them for all texts at once, length by length, as a subset construction that keeps a count
// with each state. Every simplification raises the counts, so the result is a proof.
import { automatonOf, type State } from './automaton.js';
import { type CharacterSet, LAST_ASCII, mayExceedAscii, rangesOf } from './character-set.js';
import type { PatternNode } from './parse-pattern.js';

/** For one character. A loop that can match nothing exceeds any such limit. */
const MOST_STEPS = 2000;
/** For the proof itself. */
const MOST_WORK = 1_000_000;

/** States in which paths can wait together, with the most paths that any text gives each. */
interface Subset {
  readonly paths: Map<State, number>;
  /** The groups of its states that one character can satisfy, found when first needed. */
  moves?: { readonly group: readonly State[]; target?: Subset }[];
}

/** What follows a state up to the next character: a state once for each way to reach it. */
interface Closure {
  readonly waiting: readonly State[];
  readonly steps: number;
}

/** Bit n stands for ASCII character n, and one more bit for all other characters together. */
function symbolsOf(set: CharacterSet | undefined): bigint {
  if (!set) return 0n;
  let symbols = mayExceedAscii(set) ? 1n << BigInt(LAST_ASCII + 1) : 0n;
  for (const [first, last] of rangesOf(set, LAST_ASCII)) {
    symbols |= (2n << BigInt(last)) - (1n << BigInt(first));
  }
  return symbols;
}

function closureOf({ next }: State): Closure {
  const waiting: State[] = [];
  const pending = [...next];
  let steps = 0;
  for (let state; steps <= MOST_STEPS && (state = pending.pop()); steps++) {
    if (state.set) waiting.push(state);
    else for (const following of state.next) pending.push(following);
  }
  return { waiting, steps };
}

function memoized<K, V>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}

/** Proves no more than it is asked, since most values are short. */
export class BacktrackingBound {
  private provenLength = -1;
  /** The subsets whose counts the last length raised. Undefined once the proof has failed. */
  private frontier: Set<Subset> | undefined;
  private work = 0;
  private readonly symbolsOf = memoized(symbolsOf);
  private readonly closureOf = memoized(closureOf);
  private readonly subsetWithIds = memoized<string, Subset>(() => ({ paths: new Map() }));

  constructor(pattern: PatternNode) {
    const first = automatonOf(pattern);
    if (!first) return;
    const start: State = { id: -1, next: [first] };
    this.frontier = new Set([{ paths: new Map([[start, 1]]), moves: [{ group: [start] }] }]);
  }

  /** Whether no text of this length can make a backtracking engine slow. */
  holdsFor(length: number): boolean {
    while (length > this.provenLength && this.frontier) {
      this.frontier = this.advance(this.frontier);
      if (this.frontier) this.provenLength += this.frontier.size > 0 ? 1 : Infinity;
    }
    return length <= this.provenLength;
  }

  private advance(frontier: Set<Subset>): Set<Subset> | undefined {
    const raised = new Set<Subset>();
    // Counts of this length only: those of the next must not feed into them.
    const current = [...frontier].map((subset) => ({ subset, paths: new Map(subset.paths) }));
    for (const { subset, paths } of current) {
      subset.moves ??= this.groupsOf([...paths.keys()]).map((group) => ({ group }));
      for (const move of subset.moves) {
        const reached = this.follow(move.group, paths);
        if (!reached || this.work > MOST_WORK) return undefined;
        const target = (move.target ??= this.subsetOf(reached));
        reached.forEach((count, state) => {
          if (count <= (target.paths.get(state) ?? 0)) return;
          target.paths.set(state, count);
          raised.add(target);
        });
      }
    }
    return raised;
  }

  private groupsOf(states: readonly State[]): State[][] {
    let classes = [-1n];
    for (const symbols of new Set(states.map(({ set }) => this.symbolsOf(set)))) {
      classes = classes.flatMap((known) => [known & symbols, known & ~symbols]).filter(Boolean);
    }
    this.work += classes.length * states.length;
    return classes.map((symbols) => states.filter(({ set }) => this.symbolsOf(set) & symbols));
  }

  /** Where the paths wait once the group has consumed a character, unless that costs too much. */
  private follow(group: readonly State[], paths: Subset['paths']): Subset['paths'] | undefined {
    const reached = new Map<State, number>();
    let cost = 0;
    for (const from of group) {
      const count = paths.get(from) ?? 0;
      const { waiting, steps } = this.closureOf(from);
      for (const state of waiting) reached.set(state, (reached.get(state) ?? 0) + count);
      cost += count * steps;
      this.work += steps;
      if (cost > MOST_STEPS) return undefined;
    }
    return reached;
  }

  private subsetOf(paths: Subset['paths']): Subset {
    const ids = Array.from(paths.keys(), ({ id }) => id);
    return this.subsetWithIds(ids.sort((a, b) => a - b).join());
  }
}
