import type { Memo } from '../../../runtime/contract/adapter.js';
import { bootMemo } from './boot-memo.js';

interface Stored {
  readonly links: [link: number, values: [name: string, value: string][]][];
}

/** What the settings of links were before an adapter took them over. It outlives a crash. */
export class Originals {
  readonly #byLink: Map<number, Map<string, string>>;
  readonly #memo: Memo;
  #unsaved = false;

  /** Several can share one memo, each with a `section` of its own. */
  constructor(memo: Memo, section: string) {
    this.#memo = bootMemo(memo, section);
    const links = (this.#memo.read() as Stored | undefined)?.links ?? [];
    this.#byLink = new Map(links.map(([link, values]) => [link, new Map(values)]));
  }

  get isEmpty(): boolean {
    return this.#byLink.size === 0;
  }

  /** In the order in which they were taken over. */
  of(link: number): ReadonlyMap<string, string> {
    return this.#byLink.get(link) ?? new Map();
  }

  /** Only the first value counts: later ones may be our own. */
  remember(link: number, name: string, value: string): void {
    const values = this.#byLink.get(link) ?? new Map<string, string>();
    if (values.has(name)) return;
    this.#byLink.set(link, values.set(name, value));
    this.#unsaved = true;
  }

  forget(link: number, name: string): void {
    const values = this.#byLink.get(link);
    if (!values?.delete(name)) return;
    if (values.size === 0) this.#byLink.delete(link);
    this.#unsaved = true;
  }

  forgetLinksExcept(present: ReadonlySet<number>): void {
    for (const link of this.#byLink.keys()) {
      if (!present.has(link)) this.#unsaved = this.#byLink.delete(link);
    }
  }

  /** Call it before changing what was remembered, and after restoring what was forgotten. */
  save(): void {
    if (!this.#unsaved) return;
    const links: Stored['links'] = [...this.#byLink].map(([link, values]) => [link, [...values]]);
    this.#memo.write({ links } satisfies Stored);
    this.#unsaved = false;
  }
}
