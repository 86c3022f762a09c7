import type { Lookup, Stanza } from './stanza.js';
import { Refused, type Vty } from './vty.js';

const DEFAULT_INSTANCE = /^router bgp ([\d.]+)(?: as-notation \S+)?$/m;

/** From FRR 9 on, an AS is shown as it was typed, perhaps with a dot (RFC 5396). */
const plainAs = (shown: string) =>
  shown.split('.').reduce((high, low) => high * 0x1_0000 + Number(low), 0);

/** What a daemon has, whoever put it there. Each question is put to it once. */
export class Running {
  readonly #answers = new Map<string, unknown>();
  #text?: string;

  constructor(private readonly vty: Vty) {}

  async has({ lookups, pattern }: Stanza): Promise<boolean> {
    for (const lookup of lookups ?? []) {
      const answer = await this.#answerTo(lookup.command);
      if (answer === undefined) return this.#prints(pattern);
      if (!isIn(answer, lookup)) return false;
    }
    return lookups !== undefined || this.#prints(pattern);
  }

  /** Only the text shows all that a holder has. FRR 8.0 ends a block with no `exit`. */
  hasEmpty({ pattern }: Stanza): Promise<boolean> {
    return this.#prints(`${pattern}(\\n ?!)*\\n[^ !\\n]`);
  }

  /** Undefined if this release lacks the command. */
  async #answerTo(command: string): Promise<unknown> {
    if (!this.#answers.has(command)) {
      const printed = await this.vty.run(`${command} json`).catch((thrown: unknown) => {
        if (!(thrown instanceof Refused)) throw thrown;
        return undefined;
      });
      // Some print nothing where they have nothing.
      this.#answers.set(
        command,
        printed === undefined ? printed : JSON.parse(printed.trim() || '{}'),
      );
    }
    return this.#answers.get(command);
  }

  async #prints(pattern: string): Promise<boolean> {
    this.#text ??= (await this.vty.run('show running-config')).replace(
      DEFAULT_INSTANCE,
      (_, as: string) => `router bgp ${plainAs(as)}`,
    );
    return new RegExp(pattern, 'm').test(this.#text);
  }
}

type Members = Record<string, unknown> | undefined;

function isIn(answer: unknown, { at, where = {} }: Lookup): boolean {
  const found = at.reduce((parent, name) => parent?.[name] as Members, answer as Members);
  const matches = (entry: Members) =>
    entry !== undefined &&
    Object.entries(where).every(([name, wanted]) => {
      const shown = entry[name];
      const isDotted = typeof wanted === 'number' && typeof shown === 'string';
      return (isDotted ? plainAs(shown) : shown) === wanted;
    });
  return [found].flat().some(matches);
}
