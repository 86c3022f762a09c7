import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ReportedSlice } from '../../adapters/slice/model.generated.js';
import { type Need, program, PROJECT, PYTHON } from '../support/needs.js';
import { type Device, DEVICE_NEEDS } from './device.js';
import type { Namespace } from './namespace.js';

export const SLICE_NEEDS: readonly Need[] = [
  ...DEVICE_NEEDS,
  program('tc', 'iproute2'),
  program(PYTHON, 'python3'),
];

export const SLICES = 'yangway-slice:slices';

/** For `Device.merge`. */
export const slices = (members: object) => ({ [SLICES]: members });

export function exampleFor(device: string): object {
  const text = readFileSync(join(PROJECT, 'examples/slice.json'), 'utf8');
  const example = JSON.parse(text) as Record<string, object>;
  return slices({ ...example[SLICES], 'local-device': device });
}

export async function sliceState(device: Device, name: string): Promise<ReportedSlice> {
  const [slice] = (await device.get<ReportedSlice[]>(`${SLICES}/slice=${name}`)) ?? [];
  if (!slice) throw new Error(`There is no slice ${name}`);
  return slice;
}

/** Of each IP packet. */
export const PACKET_SIZE = 1000;

export interface Pace {
  /** In each burst. */
  readonly packets: number;
  /** In seconds. A busy machine makes it longer, so a flow is never faster than its pace. */
  readonly pause: number;
  /** It ends by itself after so many. */
  readonly bursts: number;
}

/** Starts a flow of UDP datagrams, and resolves once the first burst is sent. */
export async function startFlow(from: Namespace, to: Namespace, address: string, pace: Pace) {
  const job = JSON.stringify({ ...pace, size: PACKET_SIZE, to: address });
  const script = join(import.meta.dirname, 'traffic.py');
  const receiver = to.spawn([PYTHON, '-IS', script, 'receive', job]);
  await receiver.printed(/ready/);
  const sender = from.spawn([PYTHON, '-IS', script, 'bursts', job]);
  await sender.printed(/started/);
  return {
    /** Returns how many packets were sent. */
    stop: async () => Number(await sender.output()),
    /** Returns how many arrived. Call it when the queues are empty. */
    count: async () => (JSON.parse(await receiver.output()) as { packets: number }).packets,
  };
}
