import type { Module } from '../schema/schema.js';
import { formatDeclaration } from './escape.js';

/** The prefixes that one element declares. Modules may share a prefix; namespaces cannot. */
export class Prefixes {
  private readonly namespaces = new Map<string, string>();

  /** `outer` are declared by an ancestor. */
  constructor(private readonly outer?: Prefixes) {}

  /** Gives, and declares, a prefix. */
  readonly of = ({ prefix, namespace }: Pick<Module, 'prefix' | 'namespace'>): string => {
    // Namespaces in XML 3: these are reserved.
    const stem = /^xml/i.test(prefix) ? `_${prefix}` : prefix;
    let free = stem;
    for (let n = 2; (this.lookup(free) ?? namespace) !== namespace; n++) free = stem + n;
    if (this.lookup(free) === undefined) this.namespaces.set(free, namespace);
    return free;
  };

  /** As attributes, each after a space. */
  get declarations(): string {
    let text = '';
    for (const [prefix, namespace] of this.namespaces) text += formatDeclaration(prefix, namespace);
    return text;
  }

  private lookup(prefix: string): string | undefined {
    return this.namespaces.get(prefix) ?? this.outer?.lookup(prefix);
  }
}
