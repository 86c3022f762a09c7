import type { AddressBook } from './addresses/address-book.js';
import { KINDS } from './addresses/pool.js';
import type { UserConfig } from './model.js';
import { partOf } from './parts.js';

/** The long lists of the configuration, which come in parts, and the addresses that they hold back. */
export class Lists {
  readonly #users = new Map<number, ReadonlyMap<string, UserConfig>>();

  constructor(private readonly book: AddressBook) {}

  userNamed(name: string): UserConfig | undefined {
    return this.#users.get(partOf(name))?.get(name);
  }

  setUsers(part: number, users: ReadonlyMap<string, UserConfig>): void {
    this.#users.set(part, users);
    const prefixes = [...users.values()].flatMap((user) =>
      KINDS.flatMap((kind) => user[kind] ?? []),
    );
    this.book.reserve('promised', part, prefixes);
  }

  setTaken(part: number, taken: ReadonlyMap<string, readonly string[]>): void {
    this.book.reserve('taken', part, [...taken.values()].flat());
  }
}
