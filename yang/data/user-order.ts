import { compareKeys, type Key, SortedMap } from './sorted-map.js';

/** The distance between the ranks of neighbours when nothing constrains it. */
export const RANK_STEP = 2 ** 20;

/**
 * The order of a user-ordered list. Each key has an integer rank, with gaps, so that a move changes
 * one rank and not the position of all that follows.
 */
export class UserOrder {
  static readonly EMPTY = new UserOrder(SortedMap.empty(), SortedMap.empty());

  private constructor(
    readonly rankByKey: SortedMap<number>,
    readonly keyByRank: SortedMap<Key>,
  ) {}

  /** From distinct keys with their distinct ranks, in any order. */
  static of(members: readonly { readonly key: Key; readonly rank: number }[]): UserOrder {
    const byKey = members.toSorted((a, b) => compareKeys(a.key, b.key));
    const byRank = members.toSorted((a, b) => a.rank - b.rank);
    return new UserOrder(
      SortedMap.fromSorted(
        byKey.map(({ key }) => key),
        byKey.map(({ rank }) => rank),
      ),
      SortedMap.fromSorted(
        byRank.map(({ rank }) => rank),
        byRank.map(({ key }) => key),
      ),
    );
  }

  indexOf(key: Key): number {
    const rank = this.rankByKey.get(key);
    return rank === undefined ? -1 : this.keyByRank.countBelow(rank);
  }

  without(key: Key): UserOrder {
    const rank = this.rankByKey.get(key);
    if (rank === undefined) return this;
    return new UserOrder(this.rankByKey.delete(key), this.keyByRank.delete(rank));
  }

  /** Puts a key that is absent at `index`. */
  with(key: Key, index: number): UserOrder {
    // Where the gap is used up, spread ever more neighbours. A wider window must be sparser, or the
    // next insertions would spread it again.
    for (let reach = 0; ; reach = reach * 2 + 1) {
      const from = Math.max(0, index - reach);
      const to = Math.min(this.keyByRank.size, index + reach);
      const gaps = to - from + 2;
      const [below, above] = [this.rankAt(from - 1), this.rankAt(to)];
      const low = below ?? (above === undefined ? 0 : above - gaps * RANK_STEP);
      const step = above === undefined ? RANK_STEP : Math.floor((above - low) / gaps);
      if (step <= Math.min(reach * 64, RANK_STEP / 4)) continue;

      const window = this.keysBetween(from, to);
      let { rankByKey, keyByRank } = window.reduce<UserOrder>(
        (rest, old) => rest.without(old),
        this,
      );
      window.toSpliced(index - from, 0, key).forEach((member, offset) => {
        const rank = low + (offset + 1) * step;
        rankByKey = rankByKey.set(member, rank);
        keyByRank = keyByRank.set(rank, member);
      });
      return new UserOrder(rankByKey, keyByRank);
    }
  }

  /** Gives a key that is absent exactly this rank. A key that has it now goes last. */
  withRank(key: Key, rank: number): UserOrder {
    const holder = this.keyByRank.get(rank);
    const { rankByKey, keyByRank } = holder === undefined ? this : this.without(holder);
    const order = new UserOrder(rankByKey.set(key, rank), keyByRank.set(rank, key));
    return holder === undefined ? order : order.with(holder, order.keyByRank.size);
  }

  private rankAt(index: number): number | undefined {
    return this.keyByRank.entryAt(index)?.[0] as number | undefined;
  }

  private keysBetween(from: number, to: number): Key[] {
    const keys: Key[] = [];
    for (const [, key] of this.keyByRank.entries(from)) {
      if (keys.length === to - from) break;
      keys.push(key);
    }
    return keys;
  }
}
