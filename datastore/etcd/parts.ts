// Writes as one gzip stream of JSON lines, cut into parts that etcd accepts as values.
import { gunzipSync, gzipSync } from 'node:zlib';
import type { RecordWrite } from '../store/store.js';

/** A third of etcd's default limit on a request, and quick enough not to delay its heartbeats. */
const PART_BYTES = 512 * 1024;
const MEMBER_LENGTH = 256 * 1024;
const LINE_FEED = 10;

/** Gives at least one part, and undefined wherever a long task may let others run. */
export function* encodeParts(writes: Iterable<RecordWrite>): Generator<Buffer | undefined, void> {
  let pending = Buffer.alloc(0);
  for (const text of inLines(writes)) {
    if (pending.length > 0) yield undefined;
    pending = Buffer.concat([pending, gzipSync(text, { level: 1 })]);
    for (; pending.length > PART_BYTES; pending = pending.subarray(PART_BYTES)) {
      yield pending.subarray(0, PART_BYTES);
    }
  }
  yield pending;
}

/** Throws if the parts are damaged: gzip has a checksum. */
export function decodeParts(parts: readonly Buffer[]): RecordWrite[] {
  const lines = gunzipSync(Buffer.concat(parts));
  const writes: RecordWrite[] = [];
  for (let start = 0, end; (end = lines.indexOf(LINE_FEED, start)) >= 0; start = end + 1) {
    const [key, value] = JSON.parse(lines.toString('utf8', start, end)) as [string, string | null];
    writes.push([key, value ?? undefined]);
  }
  return writes;
}

function* inLines(writes: Iterable<RecordWrite>): Generator<string, void> {
  let text = '';
  for (const write of writes) {
    text += `${JSON.stringify(write)}\n`;
    if (text.length < MEMBER_LENGTH) continue;
    yield text;
    text = '';
  }
  yield text;
}
