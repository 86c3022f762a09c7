import { pollReadable } from '../sockets/poll.js';
import { type KernelMap, pageSize, share } from './bpf.js';

const HEADER = 8;
const BUSY = 1 << 31;
const DISCARDED = 1 << 30;
/** So that timers and sockets get their turn under a flood. */
const MOST_PER_TURN = 256;

/** Delivers what programs put in a ring map from now on. A record is valid only during the call. Returns how to stop. */
export function readRing({ fd, shape }: KernelMap, onRecord: (record: Buffer) => void): () => void {
  const [page, size] = [pageSize(), shape.capacity];
  const consumed = new BigUint64Array(share(fd, page, 'readWrite'), 0, 1);
  // The data is mapped twice in a row, so no record wraps.
  const memory = share(fd, page + 2 * size, 'read', page);
  const produced = new BigUint64Array(memory, 0, 1);
  const [words, bytes] = [new Int32Array(memory, page), Buffer.from(memory, page)];
  let position = Atomics.load(produced, 0);
  Atomics.store(consumed, 0, position);

  return pollReadable(fd, () => {
    for (let count = 0; count < MOST_PER_TURN && position < Atomics.load(produced, 0); count++) {
      const at = Number(position % BigInt(size));
      const header = Atomics.load(words, at / 4);
      if (header & BUSY) return;
      const length = header & ~DISCARDED;
      position += BigInt((HEADER + length + 7) & ~7);
      try {
        if (!(header & DISCARDED)) onRecord(bytes.subarray(at + HEADER, at + HEADER + length));
      } finally {
        Atomics.store(consumed, 0, position);
      }
    }
  });
}
