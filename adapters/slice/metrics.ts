import type { Metric } from '../index.js';
import type { ReportedSlice } from './model.generated.js';
import { SLICE } from './model.js';

export function sliceMetrics(slices: () => ReportedSlice[]): Record<string, Metric> {
  const counter = (leaf: keyof NonNullable<ReportedSlice['statistics']>, help: string): Metric => ({
    help,
    type: 'counter',
    reveals: [SLICE],
    collect: () =>
      slices().map(({ name, statistics }) => ({
        labels: { slice: name },
        value: Number(statistics?.[leaf] ?? 0),
      })),
  });
  return {
    slice_sent_bytes_total: counter('out-octets', 'Octets that a slice sent on the underlay.'),
    slice_discards_total: counter('out-discards', 'Packets dropped at the queue of a slice.'),
    slice_misrouted_packets_total: counter(
      'misrouted-packets',
      'Packets of a slice dropped on their way out of another link than the underlay.',
    ),
    slice_too_big_packets_total: counter(
      'too-big-packets',
      'Packets of a slice dropped for their size, with no word to their sender.',
    ),
  };
}
