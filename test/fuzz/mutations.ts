import type { Random } from '../support/random.js';
import type { Mutate } from './harness.js';

const LONGEST = 100_000;
const EDGES = [0, 1, 2, 3, 4, 7, 8, 16, 32, 0x7f, 0x80, 0xfe, 0xff];

/** Drops, replaces, inserts, repeats or cuts off a run of items. */
function spliced<T>(items: T[], donor: T[], novel: T, random: Random, longestRun: number): T[] {
  const runIn = (all: T[], at: number) => all.slice(at, at + 1 + random.below(longestRun));
  const at = random.below(items.length);
  const run = runIn(items, at);
  const foreign = runIn(donor, random.below(donor.length));
  const put = (count: number, added: T[]) =>
    items.slice(0, at).concat(added, items.slice(at + count));
  const times = random.chance(0.05) ? 3000 : 3;
  return random.pick([
    () => put(run.length, []),
    () => put(run.length, foreign),
    () => put(0, foreign),
    () => put(0, [novel]),
    () => put(1, [novel]),
    () => put(0, Array<T[]>(times).fill(run).flat()),
    () => items.slice(0, at),
  ])();
}

/** Half of the changes keep the length, so that a length field is wrong only if it is hit. */
export const mutateBytes: Mutate<Buffer> = (input, random, samples) => {
  const at = random.below(input.length);
  const old = input[at] ?? 0;
  const near = [old + 1, old - 1, old + 4, old - 4, old ^ (1 << random.below(8))];
  const byte = random.pick([random.pick(EDGES), random.pick(near), random.below(256)]);
  const bytes = Buffer.from(input);
  if (random.chance(0.5))
    return bytes.fill(byte, at, Math.min(at + random.pick([1, 1, 2]), bytes.length));
  return Buffer.from(
    spliced([...bytes], [...random.pick(samples)], byte, random, 16).slice(0, 65_535),
  );
};

const AWKWARD = [
  ...'\0\r\n\t "\'\\%&<>{}[]():;,=/*.-é😀\ufeff\ufffe\ud800',
  ...['__proto__', 'constructor', 'toString', '-0', '1e999', '4294967296', '9'.repeat(30)],
];
const tokensOf = (text: string): string[] => text.match(/[\w-]+|[^]/gu) ?? [];

/** Changes whole words and single signs. `words` are those of the grammar that no sample has. */
export const mutateText =
  (...words: string[]): Mutate<string> =>
  (input, random, samples) => {
    const novel = random.pick(words.length > 0 && random.chance(0.5) ? words : AWKWARD);
    const [tokens, donor] = [tokensOf(input), tokensOf(random.pick(samples))];
    if (random.chance(0.7))
      return spliced(tokens, donor, novel, random, 6).join('').slice(0, LONGEST);
    // One word for another leaves the syntax whole.
    const wordsAt = (all: string[]) => [...all.keys()].filter((at) => /\w/.test(all[at]));
    const word = random.chance(0.3) ? novel : donor[random.pick(wordsAt(donor))];
    tokens[random.pick(wordsAt(tokens)) ?? 0] = word ?? novel;
    return tokens.join('');
  };
