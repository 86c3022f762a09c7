import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Child } from './child.js';
import type { Rig } from './rig.js';
import type { CapturedFrame } from './wire.js';

/**
 * Has tshark decode frames: one row for each that passes the display `filter`, with the text of
 * the `fields`. The field `_ws.expert` is empty for a frame that it finds no fault with.
 */
export async function dissect<Field extends string>(
  rig: Rig,
  frames: readonly CapturedFrame[],
  { filter, fields }: { filter: string; fields: readonly Field[] },
): Promise<Record<Field, string>[]> {
  const file = join(rig.folder(), 'frames.pcap');
  writeFileSync(file, pcapOf(frames));
  const columns = fields.flatMap((field) => ['-e', field]);
  const command = ['tshark', '-n', '-r', file, '-Y', filter, '-T', 'fields', ...columns];
  const rows = (await new Child(command).output()).split('\n').slice(0, -1);
  return rows.map((row) => {
    const cells = row.split('\t');
    return Object.fromEntries(fields.map((field, i) => [field, cells[i]])) as Record<Field, string>;
  });
}

function pcapOf(frames: readonly CapturedFrame[]): Buffer {
  const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
  const [magic, version, snapLength, ethernet] = [0xa1b2c3d4, 0x0004_0002, 65536, 1];
  return Buffer.concat([
    words(magic, version, 0, 0, snapLength, ethernet),
    ...frames.flatMap(({ time, bytes }) => [
      words(time / 1000, (time % 1000) * 1000, bytes.length, bytes.length),
      bytes,
    ]),
  ]);
}
