import { expect, it } from 'vitest';
import { TriggerLimiter } from '../../../../adapters/bng/user-plane/trigger-limiter.js';

const SETTINGS = { 'marked-down-dscp': 8, 'trigger-rate': 2, 'trigger-hold-time': 10 };

function admitted(...sightings: [time: number, host: number, port?: string][]) {
  const limiter = new TriggerLimiter();
  return sightings.map(([time, host, port = 'a']) =>
    limiter.admits(
      { interface: port, 'mac-address': `02:00:00:00:00:0${host}`, trigger: 'ipv4' },
      SETTINGS,
      time,
    ),
  );
}

it('reports a host again only after the hold time', () => {
  expect(admitted([0, 1], [9999, 1], [10_000, 1])).toEqual([true, false, true]);
});

it('limits each interface by itself, and does not hold back a host that it left out', () => {
  expect(admitted([0, 1], [1, 2], [2, 3], [3, 3, 'b'], [1000, 3])).toEqual([
    true,
    true,
    false,
    true,
    true,
  ]);
});
