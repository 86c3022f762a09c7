// The keys in etcd, which docs/running/high-availability.md describes.
import type { ICompare, IKeyValue, IRequestOp, ITxnResponse } from 'etcd3';

/** A change to the keys or their values needs a new number and a migration. */
export const LAYOUT_VERSION = '1';

export type Series = 'log' | 'snapshot' | 'steps' | 'spare';

export interface KeyRange {
  readonly key: Buffer;
  readonly range_end?: Buffer;
}

const DIGITS = 12;
const padded = (number: number) => String(number).padStart(DIGITS, '0');

export class Layout {
  readonly format: Buffer;
  /** The number of the last write. To raise it is what commits that write. */
  readonly head: Buffer;
  /** The number of the write from which the snapshot starts. */
  readonly base: Buffer;
  readonly leader: Buffer;
  readonly term: Buffer;

  constructor(private readonly prefix: string) {
    this.format = Buffer.from(`${prefix}format`);
    this.head = Buffer.from(`${prefix}head`);
    this.base = Buffer.from(`${prefix}base`);
    this.leader = Buffer.from(`${prefix}leader`);
    this.term = Buffer.from(`${prefix}term`);
  }

  /** `head` and `leader`, between which no key sorts. */
  get news(): KeyRange {
    return { key: this.head, range_end: after(this.leader) };
  }

  get credentials(): KeyRange {
    const start = `${this.prefix}credentials`;
    return { key: Buffer.from(`${start}/`), range_end: Buffer.from(`${start}0`) };
  }

  note(name: string): Buffer {
    return Buffer.from(`${this.prefix}notes/${name}`);
  }

  key(series: Series, ...numbers: number[]): Buffer {
    return Buffer.from([this.prefix + series, ...numbers.map(padded)].join('/'));
  }

  /** The keys of the numbers from `first` to `last`, with all their parts. */
  range(series: Series, first: number, last = 10 ** DIGITS - 2): KeyRange {
    return { key: this.key(series, first), range_end: this.key(series, last + 1) };
  }

  /** The number of the write or snapshot that a part belongs to. */
  numberOf(partKey: Buffer): number {
    return Number(partKey.toString().split('/').at(-2));
  }
}

export const after = (key: Buffer): Buffer => Buffer.concat([key, Buffer.of(0)]);

export const get = (key: Buffer): IRequestOp => ({ request_range: { key } });

export const put = (key: Buffer, value: Buffer | string | number, lease?: string): IRequestOp => ({
  request_put: { key, value: Buffer.isBuffer(value) ? value : Buffer.from(String(value)), lease },
});

export const remove = (range: KeyRange): IRequestOp => ({ request_delete_range: range });

export const isAbsent = (key: Buffer): ICompare => ({
  key,
  target: 'Version',
  result: 'Equal',
  version: 0,
});

export const exists = (key: Buffer): ICompare => ({ ...isAbsent(key), result: 'Greater' });

export const holds = (key: Buffer, number: number): ICompare => ({
  key,
  target: 'Value',
  result: 'Equal',
  value: Buffer.from(String(number)),
});

/** What each `get` of a transaction found. */
export const found = ({ responses }: ITxnResponse): (IKeyValue | undefined)[] =>
  responses.map((response) => response.response_range.kvs[0]);

export const numberIn = (pair: IKeyValue | undefined): number =>
  Number(pair?.value.toString() ?? 0);
