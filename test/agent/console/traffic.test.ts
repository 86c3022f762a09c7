import { expect, it } from 'vitest';
import { ceilingFor, ratesOf } from '../../../agent/console/app/live/traffic.js';
import { formatQuantity } from '../../../agent/views/format.js';

it('gives exact rates of 64-bit counters, with a gap where one starts again', () => {
  const counts = [2n ** 63n, 2n ** 63n + 250n, 10n, 1010n, undefined, 5000n];
  const samples = counts.map((count, at) => ({ time: 2000 * at, bytes: [count] }));
  expect(ratesOf(samples, 0)).toEqual([[{ time: 2000, rate: 1000 }], [{ time: 6000, rate: 4000 }]]);
});

it('labels the axis with round numbers', () => {
  const labels = [0, 1001, 999_999, 4.5e9].map((peak) => formatQuantity(ceilingFor(peak), 'bit/s'));
  expect(labels).toEqual(['1 kbit/s', '2 kbit/s', '1 Mbit/s', '6 Gbit/s']);
  expect([0, 999.9, 12_345].map((n) => formatQuantity(n, 'B'))).toEqual(['0 B', '1 kB', '12.3 kB']);
});
