import type { Stanza } from './stanza.js';
import type { Vty } from './vty.js';

/** From FRR 9 on, an AS is printed as it was typed, perhaps with a dot (RFC 5396). */
const DEFAULT_INSTANCE = /^router bgp (?:(\d+)\.)?(\d+)(?: as-notation \S+)?$/m;

/** What a daemon has, whoever put it there. FRR prints its configuration only as text. */
export class Running {
  readonly #listings = new Map<string, object>();

  private constructor(
    private readonly vty: Vty,
    private readonly text: string,
  ) {}

  static async read(vty: Vty): Promise<Running> {
    const printed = await vty.run('show running-config');
    const plain = printed.replace(
      DEFAULT_INSTANCE,
      (_, high: string | undefined, low: string) =>
        `router bgp ${Number(high ?? 0) * 0x1_0000 + Number(low)}`,
    );
    return new Running(vty, plain);
  }

  async has({ pattern, listing }: Stanza): Promise<boolean> {
    if (!new RegExp(pattern, 'm').test(this.text)) return false;
    if (!listing) return true;
    const { command, member } = listing;
    const shown = this.#listings.get(command) ?? (await this.vty.json<object>(command));
    this.#listings.set(command, shown);
    return Object.hasOwn(shown, member);
  }

  /** FRR 8.0 ends a block with no `exit`. */
  hasEmpty({ pattern }: Stanza): boolean {
    return new RegExp(`${pattern}(\\n ?!)*\\n[^ !\\n]`, 'm').test(this.text);
  }
}
