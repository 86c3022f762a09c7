// One grammar serves to run a command, to check it as it is typed, and to complete it: each rule
// that finds no word left says what it would have taken.
import { closestName, didYouMean } from '../../../yang/suggest.js';
import { isMark, Refusal, type Word } from './words.js';

export interface Choice {
  readonly name: string;
  readonly help?: string | undefined;
  /** It describes what to type, as `<uint8>` does, and cannot be typed itself. */
  readonly isHint?: boolean;
  /** Such as `|`. */
  readonly isMark?: boolean;
}

/** What may stand at a place. `typed` is the start of the word, which spares a look at all of them. */
export type Offer = (typed: string) => readonly Choice[] | Promise<readonly Choice[]>;

/** The command is right so far, but not whole. */
export class Unfinished extends Refusal {}

const MOST_NAMED = 8;
/** A command is read in one go, which inside the agent must not take long. */
const MOST_WORDS = 4096;

export const hint = (name: string, help?: string): Choice => ({
  name: `<${name}>`,
  help,
  isHint: true,
});

/** Those of that name, or else those that it is short for. */
export function matching<T extends Choice>({ text, isQuoted }: Word, choices: readonly T[]): T[] {
  const exact = choices.filter(({ name }) => name === text);
  return exact.length > 0 || isQuoted ? exact : choices.filter(({ name }) => name.startsWith(text));
}

/** The refusal of a word that `found` says is none, or several, of the choices. */
export function misfit(
  word: Word,
  what: string,
  choices: readonly Choice[],
  found: readonly Choice[],
): Refusal {
  const names = (all: readonly Choice[]) => all.map(({ name }) => name);
  if (found.length === 0) {
    const advice = didYouMean(closestName(word.text, names(choices)));
    return new Refusal(`"${word.text}" is not ${what}.${advice}`, word);
  }
  const listed = names(found.slice(0, MOST_NAMED)).join(', ') + (found[MOST_NAMED] ? ', …' : '');
  return new Refusal(`"${word.text}" is ambiguous: ${listed}.`, word);
}

export class Reader {
  /** What may follow the last word. */
  readonly offers: Offer[] = [];
  private at = 0;

  constructor(private readonly words: readonly Word[]) {
    if (words.length > MOST_WORDS) throw new Refusal(`A command has at most ${MOST_WORDS} words.`);
  }

  get wordsLeft(): number {
    return this.words.length - this.at;
  }

  /** Undefined at the end, and before a pipe. */
  peek(offer?: Offer): Word | undefined {
    const word = this.words[this.at];
    if (!word && offer) this.offers.push(offer);
    if (word?.isOpen) throw new Unfinished('A quote is not closed.', word);
    return isMark(word, '|') ? undefined : word;
  }

  take(what: string, offer?: Offer): Word {
    const word = this.peek(offer);
    if (!word) throw new Unfinished(`The command is not whole: it needs ${what}.`);
    this.at++;
    return word;
  }

  /** Undefined if no word is left. The rule still runs then, for what it offers. */
  optional<T>(rule: () => T): T | undefined {
    if (this.peek()) return rule();
    try {
      rule();
    } catch (error) {
      if (!(error instanceof Unfinished)) throw error;
    }
    return undefined;
  }

  skip(): void {
    this.at++;
  }

  /** Takes the mark if it comes next. */
  mark(mark: string, help?: string): boolean {
    if (help) this.peek(() => [{ name: mark, help, isMark: true }]);
    if (!isMark(this.words[this.at], mark)) return false;
    this.at++;
    return true;
  }

  choose<T extends Choice>(what: string, choices: readonly T[]): T {
    const word = this.take(what, () => choices);
    const found = matching(word, choices);
    if (found.length !== 1) throw misfit(word, what, choices, found);
    return found[0] as T;
  }

  /** Takes a word that is exactly one of the choices, and unquoted. */
  keyword<T extends Choice>(choices: readonly T[]): T | undefined {
    const word = this.peek(() => choices);
    const found = choices.find(({ name }) => isMark(word, name));
    if (found) this.at++;
    return found;
  }

  end(): void {
    const word = this.words[this.at];
    if (word) throw new Refusal(`"${word.text}" is more than the command takes.`, word);
  }
}
