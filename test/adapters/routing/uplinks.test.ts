import { expect, it, vi } from 'vitest';
import { Uplinks } from '../../../adapters/routing/multihoming/uplinks.js';
import { FakeClock } from '../../support/fake-clock.js';

const bfd = vi.hoisted(() => ({}) as { report(liveness: object): void });

vi.mock('../../../adapters/bfd/clients/client.js', () => ({
  BfdClient: class {
    constructor(
      _host,
      _name,
      private readonly onState,
    ) {}

    request(key: string) {
      bfd.report = (liveness) => this.onState(key, liveness);
      bfd.report({ state: 'down', failed: false });
    }
  },
}));

const hop = { interface: 'wan0', address: 'fe80::1' };
const uplink = {
  name: 'fibre',
  hop,
  bfd: { path: { kind: 'single-hop', interface: 'wan0', destination: 'fe80::1' } },
};
const network = { runningLink: () => ({}), resolveHop: () => ({}) };

async function start(...leftOver: object[]) {
  const clock = new FakeClock();
  const uplinks = new Uplinks({} as never, clock, { onLiveness: vi.fn(), onChange: vi.fn() });
  await uplinks.configure([uplink as never], leftOver as never);
  return (milliseconds: number) => {
    clock.advance(milliseconds);
    return uplinks.assess(network as never).length === 1;
  };
}

it('uses a new uplink from when its session is Up until it fails', async () => {
  const isUpAfter = await start();
  expect(isUpAfter(0)).toBe(false);
  bfd.report({ state: 'up', failed: false });
  expect(isUpAfter(60_000)).toBe(true);
  bfd.report({ state: 'down', failed: true });
  expect(isUpAfter(0)).toBe(false);
});

it('keeps an uplink through a restart, and for 10 s after AdminDown', async () => {
  const isUpAfter = await start({ destination: '::/0', link: 2, gateway: hop.address });
  expect(isUpAfter(9000)).toBe(true);
  bfd.report({ state: 'up', failed: false });
  expect(isUpAfter(60_000)).toBe(true);
  bfd.report({ state: 'down', failed: false });
  expect([isUpAfter(9999), isUpAfter(1)]).toEqual([true, false]);
});
