import { expect, it, vi } from 'vitest';
import type { Liveness } from '../../../adapters/bfd/spec.js';
import { UPLINK_CLIENT, Uplinks } from '../../../adapters/routing/multihoming/uplinks.js';
import { Paths, type Verdict, verdictAfter } from '../../../adapters/routing/paths.js';
import { sessionKey } from '../../../adapters/routing/spec.js';
import { FakeClock } from '../../support/fake-clock.js';

const uplink = {
  name: 'fibre',
  hop: { interface: 'wan0', address: 'fe80::1' },
  destinations: ['::/0'],
  bfd: { path: { kind: 'single-hop', interface: 'wan0', destination: 'fe80::1' } },
};

/** `isInUse`: an earlier run has left its routes. */
function start(isInUse: boolean) {
  const clock = new FakeClock();
  const paths = new Paths(clock, vi.fn());
  const uplinks = new Uplinks(paths, vi.fn());
  const network = { runningLink: () => ({}), resolveHop: () => ({}), isInUse: () => isInUse };
  let verdict: Verdict = 'new';
  const report = (liveness: Liveness) =>
    paths.hear(
      sessionKey(UPLINK_CLIENT, uplink.bfd as never),
      (verdict = verdictAfter(verdict, liveness)),
    );
  report({ state: 'down', failed: false });
  function isUpAfter(milliseconds: number) {
    clock.advance(milliseconds);
    return (isInUse = uplinks.assess([uplink as never], network as never).length === 1);
  }
  return { report, isUpAfter };
}

it('uses a new uplink from when its session is Up until it fails', () => {
  const { report, isUpAfter } = start(false);
  expect(isUpAfter(0)).toBe(false);
  report({ state: 'up', failed: false });
  expect(isUpAfter(60_000)).toBe(true);
  report({ state: 'down', failed: true });
  report({ state: 'init', failed: false });
  expect(isUpAfter(0)).toBe(false);
});

it('keeps an uplink through a restart, and for 10 s after AdminDown', () => {
  const { report, isUpAfter } = start(true);
  expect(isUpAfter(9000)).toBe(true);
  report({ state: 'up', failed: false });
  expect(isUpAfter(60_000)).toBe(true);
  report({ state: 'down', failed: false });
  expect([isUpAfter(9999), isUpAfter(1)]).toEqual([true, false]);
});
