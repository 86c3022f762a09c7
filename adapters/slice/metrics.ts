import type { Metric } from '../index.js';
import type { Installation } from './installation.js';
import { SLICE } from './model.js';
import { reportSlices } from './report.js';

export function sliceMetrics(installation: Installation): Record<string, Metric> {
  const counter = (leaf: 'out-octets' | 'out-discards', help: string): Metric => ({
    help,
    type: 'counter',
    reveals: [SLICE],
    collect: () =>
      reportSlices(installation).map(({ name, statistics }) => ({
        labels: { slice: name },
        value: Number(statistics?.[leaf] ?? 0),
      })),
  });
  return {
    slice_sent_bytes_total: counter('out-octets', 'Octets that a slice sent on the underlay.'),
    slice_discards_total: counter('out-discards', 'Packets dropped at the queue of a slice.'),
  };
}
