// Thompson's simulation: all paths through the pattern advance together, one character at a time.
import { YangError } from '../error.js';
import type { CharacterSet } from './character-set.js';
import { characterTest } from './native-matcher.js';
import type { PatternNode, Repeat } from './parse-pattern.js';

/** Is told of the work as it is done, and ends it by throwing. */
export type Spend = (steps: number) => void;

/** A step is one state at one character. A match may take this many, and a few for each character. */
const MOST_STEPS = 30_000_000;
const FREE_STEPS_PER_CHARACTER = 16;
const STEPS_BETWEEN_REPORTS = 10_000;
const MOST_STATES = 1_000_000;

/** The kinds of state that consume nothing. Any other kind is the index of a set. */
const [ACCEPT, FORK, AT_START, AT_END] = [-1, -2, -3, -4];
const NONE = -1;

/** The states are numbers, since a count of 100,000 makes twice as many. State 0 accepts. */
class Program {
  readonly kinds = [ACCEPT];
  readonly nexts = [NONE];
  /** The second way out of a fork. */
  readonly others = [NONE];
  /** For the fork before an optional copy of a count: the fork before that count's last copy. */
  readonly counts = [NONE];
  readonly tests: ((code: number) => boolean)[] = [];
  readonly start: number;
  private readonly indexes = new Map<CharacterSet, number>();

  constructor(pattern: PatternNode) {
    this.start = this.entry(pattern, 0);
  }

  /** The state from which `node` is matched, and then whatever follows from `after`. */
  private entry(node: PatternNode, after: number): number {
    switch (node.kind) {
      case 'set':
        return this.state(this.indexOf(node.set), after);
      case 'anchor':
        return this.state(node.symbol === '^' ? AT_START : AT_END, after);
      case 'sequence':
        return node.parts.reduceRight((rest, part) => this.entry(part, rest), after);
      case 'choice':
        return node.parts
          .map((part) => this.entry(part, after))
          .reduce((one, other) => this.state(FORK, one, other));
      case 'repeat':
        return this.repeat(node, after);
    }
  }

  private repeat({ body, min, max }: Repeat, after: number): number {
    let start = after;
    if (max === Infinity) {
      start = this.state(FORK, NONE, after);
      this.nexts[start] = this.entry(body, start);
    } else {
      let last: number | undefined;
      for (let copy = min; copy < max; copy++) {
        start = this.state(FORK, this.entry(body, start), after);
        this.counts[start] = last ??= start;
      }
    }
    for (let copy = 0; copy < min; copy++) start = this.entry(body, start);
    return start;
  }

  private state(kind: number, next: number, other = NONE): number {
    if (this.kinds.length === MOST_STATES) throw tooCostly(`${MOST_STATES} states`);
    this.nexts.push(next);
    this.others.push(other);
    this.counts.push(NONE);
    return this.kinds.push(kind) - 1;
  }

  private indexOf(set: CharacterSet): number {
    if (!this.indexes.has(set)) this.indexes.set(set, this.tests.push(characterTest(set)) - 1);
    return this.indexes.get(set) as number;
  }
}

class Simulation {
  /** Counts the characters of all texts, so that no mark has to be cleared. */
  private round = 0;
  private readonly reachedIn: Float64Array;
  /** For each count, the round in which one of its forks was last reached, and the earliest fork. */
  private readonly countedIn: Float64Array;
  private readonly earliest: Int32Array;
  private readonly pending: number[] = [];
  private steps = 0;

  constructor(private readonly program: Program) {
    const { length } = program.kinds;
    this.reachedIn = new Float64Array(length);
    this.countedIn = new Float64Array(length);
    this.earliest = new Int32Array(length);
  }

  matches(text: string, spend: Spend): boolean {
    const { kinds, nexts, tests, start } = this.program;
    let waiting: number[] = [];
    this.round++;
    this.follow(start, waiting, true, text === '');
    for (let at = 0; at < text.length;) {
      if (waiting.length === 0) return this.report(spend, false);
      const code = text.codePointAt(at) as number;
      at += code > 0xffff ? 2 : 1;
      const reached: number[] = [];
      this.round++;
      for (const state of waiting) {
        if (!tests[kinds[state] as number]?.(code)) continue;
        this.follow(nexts[state] as number, reached, false, at === text.length);
      }
      waiting = reached;
      if (this.steps > STEPS_BETWEEN_REPORTS) this.report(spend, false);
    }
    return this.report(spend, this.reachedIn[0] === this.round);
  }

  private report(spend: Spend, verdict: boolean): boolean {
    const { steps } = this;
    this.steps = 0;
    spend(steps);
    return verdict;
  }

  /** Adds the states that wait for a character, of those that `from` leads to without one. */
  private follow(from: number, waiting: number[], atStart: boolean, atEnd: boolean): void {
    const { kinds, nexts, others } = this.program;
    const { pending, reachedIn, round } = this;
    for (let state: number | undefined = from; state !== undefined; state = pending.pop()) {
      this.steps++;
      if (reachedIn[state] === round) continue;
      reachedIn[state] = round;
      const kind = kinds[state] as number;
      if (kind >= 0) waiting.push(state);
      else if (kind === FORK) {
        // A loop goes first, so the path that enters a count anew is there before those it outdoes.
        if (!this.isOutdone(state)) pending.push(others[state] as number, nexts[state] as number);
      } else if (kind === AT_START ? atStart : kind === AT_END && atEnd) {
        pending.push(nexts[state] as number);
      }
    }
  }

  /** A path with more copies of a count before it can do all that one with fewer can. */
  private isOutdone(fork: number): boolean {
    const count = this.program.counts[fork] as number;
    if (count === NONE) return false;
    if (this.countedIn[count] === this.round && (this.earliest[count] as number) > fork)
      return true;
    this.countedIn[count] = this.round;
    this.earliest[count] = fork;
    return false;
  }
}

function tooCostly(limit: string): YangError {
  const message = `Matching a value against its pattern needs more than the limit of ${limit}. Use "length" in place of large counts.`;
  return new YangError({ tag: 'resource-denied', message });
}

/** Matches in time linear in the text. Throws `resource-denied` where even that is too long. */
export function linearMatcher(pattern: PatternNode, spend?: Spend): (text: string) => boolean {
  const program = new Program(pattern);
  spend?.(program.kinds.length);
  const simulation = new Simulation(program);
  return (text) => {
    let left = MOST_STEPS + FREE_STEPS_PER_CHARACTER * text.length;
    return simulation.matches(text, (steps) => {
      spend?.(steps);
      if ((left -= steps) < 0) throw tooCostly(`${MOST_STEPS} steps`);
    });
  };
}
