import type { Monitor } from '../../system/linux/netlink/monitor.js';
import { findLink, type Link } from '../../system/linux/rtnetlink/links.js';
import { watchNetwork } from '../../system/linux/rtnetlink/watch.js';

/** Finds links by name, and says when a name has come to mean another link, or none. */
export class LinkDirectory {
  readonly #known = new Map<string, Link | undefined>();
  #monitor?: Monitor;

  constructor(private readonly onMoved: (name: string) => void) {}

  find(name: string): Link | undefined {
    this.#monitor ??= watchNetwork({
      onLink: (link) =>
        this.#refresh((each, known) => each === link.name || known?.index === link.index),
      onOverflow: () => this.#refresh(() => true),
    });
    if (!this.#known.has(name)) this.#known.set(name, findLink(name));
    return this.#known.get(name);
  }

  /** Forgets everything, until the next `find`. */
  clear(): void {
    this.#monitor?.close();
    this.#monitor = undefined;
    this.#known.clear();
  }

  #refresh(isConcerned: (name: string, known: Link | undefined) => boolean): void {
    for (const [name, known] of this.#known) {
      if (!isConcerned(name, known)) continue;
      const link = findLink(name);
      this.#known.set(name, link);
      if (link?.index !== known?.index) this.onMoved(name);
    }
  }
}
