import { deserialize, serialize } from 'node:v8';
import { deflateRawSync, inflateRawSync } from 'node:zlib';

const PACK_LENGTH = 64 * 1024;

/** Plain data that is only added to and read in order. It is kept compressed, outside the heap. */
export class Packed<T> implements Iterable<T> {
  size = 0;
  private readonly packs: Buffer[] = [];
  private loose: T[] = [];
  private looseLength = 0;

  /** `length` is about that of the item as text. */
  add(item: T, length: number): void {
    this.size++;
    this.loose.push(item);
    if ((this.looseLength += length) < PACK_LENGTH) return;
    this.packs.push(deflateRawSync(serialize(this.loose), { level: 1, chunkSize: 1024 }));
    [this.loose, this.looseLength] = [[], 0];
  }

  *[Symbol.iterator](): Generator<T, void> {
    for (const pack of this.packs) yield* deserialize(inflateRawSync(pack)) as T[];
    yield* this.loose;
  }
}
