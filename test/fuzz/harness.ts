// Feeds a parser mutations of valid samples. docs/contributing/fuzzing.md tells how to use it.
import { createContext, Script } from 'node:vm';
import { expect, it } from 'vitest';
import { YangError } from '../../yang/error.js';
import { Random } from '../support/random.js';

export type Mutate<T> = (input: T, random: Random, samples: readonly T[]) => T;

export interface Target<T> {
  /** Each must be accepted. */
  readonly samples: readonly T[];
  readonly mutate: Mutate<T>;
  /** Refuses by giving undefined or false, or by throwing a `refusal`. */
  readonly parse: (input: T) => unknown;
  readonly refusal?: abstract new (...args: never[]) => Error;
  /** Inputs that once crashed it. */
  readonly found?: readonly T[];
  /** Of a brief run. */
  readonly rounds?: number;
  /** Of its inputs. Mutations that are nearly all refused, or nearly none, say little. */
  readonly leastShares?: { readonly accepted: number; readonly refused: number };
}

const IS_LONG = process.env.MODE === 'fuzz';
const SECONDS = IS_LONG ? Number(process.env.FUZZ_SECONDS ?? 5) : 0;
const SEED = Number(process.env.FUZZ_SEED ?? (IS_LONG ? Date.now() % 2 ** 31 : 7950));
const BATCH = 20;
/** A batch takes milliseconds. This only ends one that hangs. */
const HANG_MS = 30_000;

const GUARD = new Script('run()');
const guarded = createContext();

const show = (input: unknown) =>
  Buffer.isBuffer(input) ? `hex('${input.toString('hex')}')` : JSON.stringify(input);

export function fuzz<T>(name: string, target: Target<T>): void {
  const { samples, mutate, parse, refusal = YangError, found = [], rounds = 2000 } = target;
  const outcomes = { accepted: 0, refused: 0 };
  /** The shortest input for each place that throws. */
  const crashes = new Map<string, string>();

  function attempt(input: T): void {
    try {
      const result = parse(input);
      outcomes[result === undefined || result === false ? 'refused' : 'accepted']++;
    } catch (error) {
      if (error instanceof refusal) return void outcomes.refused++;
      const { name, stack = '' } = error as Error;
      const place = name + (/^\s+at (?!.*node:).*/m.exec(stack)?.[0] ?? '');
      const report = `${show(input)}\n${stack.split('\n', 6).join('\n')}`;
      if (report.length < (crashes.get(place)?.length ?? Infinity)) crashes.set(place, report);
    }
  }

  function attemptAll(inputs: readonly T[]): void {
    let current: T | undefined;
    const run = () => inputs.forEach((input) => attempt((current = input)));
    try {
      // Nothing else can interrupt a loop that never yields.
      GUARD.runInContext(Object.assign(guarded, { run }), { timeout: HANG_MS });
    } catch (cause) {
      throw new Error(`With FUZZ_SEED=${SEED} it hung on ${show(current)}`, { cause });
    }
  }

  it(`${name}: each input gets a result or a clean error`, { timeout: 0 }, () => {
    for (const sample of samples) expect(parse(sample), show(sample)).toBeTruthy();
    attemptAll(found);
    const random = new Random(SEED);
    const mutant = () => {
      let input = random.pick(samples);
      for (let left = random.pick([1, 1, 2, 3]); left > 0; left--) {
        input = mutate(input, random, samples);
      }
      return input;
    };
    const end = performance.now() + SECONDS * 1000;
    let count = 0;
    for (; count < rounds || performance.now() < end; count += BATCH) {
      attemptAll(Array.from({ length: BATCH }, mutant));
    }
    if (IS_LONG) console.log(`${name}: FUZZ_SEED=${SEED}`, outcomes);
    if (crashes.size > 0) {
      throw new Error(`With FUZZ_SEED=${SEED}:\n\n${[...crashes.values()].join('\n\n')}`);
    }
    if (IS_LONG) return;
    const { accepted, refused } = target.leastShares ?? { accepted: 0.02, refused: 0.02 };
    expect(outcomes.accepted).toBeGreaterThan(count * accepted);
    expect(outcomes.refused).toBeGreaterThan(count * refused);
  });
}
