import { familyOf } from '../../../system/linux/addresses.js';
import { lengthOf } from '../../../system/linux/prefixes.js';
import type { PoolConfig, PoolState } from '../model.js';
import { addressAt, contains, type Range, rangeOf } from './ranges.js';

/** What a session can have one of, by the names of the model's leaves. */
export const KINDS = ['ipv4-address', 'ipv6-address', 'link-prefix', 'delegated-prefix'] as const;
export type Kind = (typeof KINDS)[number];

const DEFAULT_SEGMENT_BITS = 8;

/** A piece of a pool. It is one group's for as long as that has a session in it. */
export interface Segment extends Range {
  readonly prefix: string;
  readonly group: string;
  used: number;
  /** Where the search for a free place goes on, so that what was freed last is given last. */
  next: bigint;
}

/** What is in the way of a range, if anything. */
type Obstacles = (range: Range) => Range | undefined;

function shapeOf({ prefix, use, 'delegated-length': delegated = 56 }: PoolConfig): [Kind, number] {
  if (use === 'delegated-prefixes') return ['delegated-prefix', delegated];
  if (use === 'link-prefixes') return ['link-prefix', 64];
  return familyOf(prefix) === 'ipv4' ? ['ipv4-address', 32] : ['ipv6-address', 128];
}

/** Which group has which segments of a pool, and where there may be room. */
export class Pool {
  readonly kind: Kind;
  /** Of what it gives. */
  readonly length: number;
  readonly segmentLength: number;
  readonly range: Range;
  /** Only for IPv4. */
  readonly gateway: string | undefined;
  /** The network's own addresses. */
  readonly #withheld = new Set<bigint>();
  readonly #segments = new Map<bigint, Segment>();
  /** By group: its segments that are not known to be full. */
  readonly #open = new Map<string, Set<Segment>>();

  #used = 0;

  constructor(readonly config: PoolConfig) {
    const own = lengthOf(config.prefix);
    [this.kind, this.length] = shapeOf(config);
    this.segmentLength =
      config['segment-length'] ?? Math.max(own, this.length - DEFAULT_SEGMENT_BITS);
    const { first, last } = (this.range = rangeOf(config.prefix));
    if (this.kind === 'ipv6-address') this.#withheld.add(first);
    if (this.kind !== 'ipv4-address') return;
    this.gateway = config.gateway ?? addressAt(first + 1n);
    for (const each of [first, last, rangeOf(this.gateway).first]) this.#withheld.add(each);
  }

  withholds({ first }: Range): boolean {
    return this.#withheld.has(first);
  }

  /** A place in one of the group's segments, or else in one that nobody has, or else in another's. */
  findRoom(group: string, obstacleTo: Obstacles): string | undefined {
    const within = (open: Set<Segment>) => {
      for (const segment of open) {
        const found = this.#search(segment, obstacleTo);
        if (found) return found;
        open.delete(segment);
      }
      return undefined;
    };
    let found = within(this.#openTo(group)) ?? this.#searchUnowned(group, obstacleTo);
    for (const open of this.#open.values()) found ??= within(open);
    return found;
  }

  isOpenTo(group: string, range: Range): boolean {
    return (this.#segments.get(this.#startOf(range))?.group ?? group) === group;
  }

  /** Undefined if the segment around the range is another group's, or there is none. */
  enter(group: string, range: Range): Segment | undefined {
    this.#used++;
    const first = this.#startOf(range);
    const segment = this.#segments.get(first) ?? this.#segmentAt(first, group);
    if (segment.group !== group || !contains(segment, range)) return undefined;
    if (segment.used++ === 0) this.#openTo(group).add(segment);
    this.#segments.set(first, segment);
    return segment;
  }

  /** `own` is what `enter` returned. */
  leave(range: Range, own?: Segment): void {
    this.#used--;
    const segment = this.#segments.get(this.#startOf(range));
    if (!segment) return;
    const open = this.#openTo(segment.group).add(segment);
    if (segment !== own || --segment.used > 0) return;
    open.delete(segment);
    this.#segments.delete(segment.first);
  }

  /** What was held back may be free now. */
  reopen(): void {
    for (const segment of this.#segments.values()) this.#openTo(segment.group).add(segment);
  }

  get usage(): Omit<PoolState, 'segment'> {
    const withheld = [...this.#withheld].filter((at) =>
      contains(this.range, { first: at, last: at }),
    );
    const size = 2 ** (this.length - lengthOf(this.config.prefix)) - withheld.length;
    return { size: String(Math.min(size, 2 ** 53)), used: this.#used };
  }

  get state(): PoolState {
    const segment = Array.from(this.#segments.values(), ({ prefix, group, used }) => ({
      prefix,
      group,
      used,
    }));
    return { ...this.usage, segment };
  }

  #searchUnowned(group: string, obstacleTo: Obstacles): string | undefined {
    for (let first = this.range.first; first <= this.range.last;) {
      const last = first + this.#sizeOf(this.segmentLength) - 1n;
      const isOwned = this.#segments.has(first);
      const found = isOwned ? undefined : this.#search(this.#segmentAt(first, group), obstacleTo);
      if (found) return found;
      // One prefix may cover more segments than could ever be tried.
      const end = (isOwned ? undefined : obstacleTo({ first: last, last })?.last) ?? last;
      first = this.#startOf({ first: end + 1n, last });
    }
    return undefined;
  }

  #search(segment: Segment, obstacleTo: Obstacles): string | undefined {
    const step = this.#sizeOf(this.length);
    const start = segment.next;
    do {
      const range = { first: segment.next, last: segment.next + step - 1n };
      segment.next = range.last < segment.last ? range.last + 1n : segment.first;
      if (!this.withholds(range) && !obstacleTo(range))
        return `${addressAt(range.first)}/${this.length}`;
    } while (segment.next !== start);
    return undefined;
  }

  #segmentAt(first: bigint, group: string): Segment {
    const last = first + this.#sizeOf(this.segmentLength) - 1n;
    return {
      first,
      last,
      prefix: `${addressAt(first)}/${this.segmentLength}`,
      group,
      used: 0,
      next: first,
    };
  }

  #openTo(group: string): Set<Segment> {
    const open = this.#open.get(group) ?? new Set();
    this.#open.set(group, open);
    return open;
  }

  #startOf({ first }: Range): bigint {
    return first & -this.#sizeOf(this.segmentLength);
  }

  #sizeOf(length: number): bigint {
    return 1n << BigInt((this.kind === 'ipv4-address' ? 32 : 128) - length);
  }
}
