import { expect, it } from 'vitest';
import { type Activity, Watchdog } from '../../../../adapters/runtime/engine/watchdog.js';

/** How many checks pass before a process that never answers is given up. */
function checksUntilHung(look: (check: number) => Activity): number {
  let check = 1;
  const watchdog = new Watchdog(() => look(check));
  while (!watchdog.check()) check++;
  return check;
}

it.each(['T', 't', 'S'])('gives up a process in the state %s within ten checks', (state) => {
  expect(checksUntilHung(() => ({ state, cpuTicks: 7 }))).toBeLessThan(10);
});

it.each([
  ['computes', (check: number) => ({ state: 'S', cpuTicks: check })],
  ['gets no core', () => ({ state: 'R', cpuTicks: 7 })],
  ['waits in the kernel', () => ({ state: 'D', cpuTicks: 7 })],
])('bears with one that %s for twenty', (_, look) => {
  expect(checksUntilHung(look)).toBe(21);
});

it('never gives up one that answers, however late', () => {
  const watchdog = new Watchdog(() => ({ state: 'S', cpuTicks: 7 }));
  for (let check = 1; check < 100; check++) {
    expect(watchdog.check()).toBeUndefined();
    if (check % 6 === 0) watchdog.heard();
  }
});
