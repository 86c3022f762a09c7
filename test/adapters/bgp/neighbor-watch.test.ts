import { expect, it } from 'vitest';
import type { NeighborChange } from '../../../adapters/bgp/model.js';
import { NeighborWatch, type Shown } from '../../../adapters/bgp/neighbor-watch.js';

const shown = (bgpState: string, dropped: number, more: Partial<Shown> = {}): Shown => ({
  bgpState,
  connectionsEstablished: dropped + Number(bgpState === 'Established'),
  connectionsDropped: dropped,
  messageStats: { notificationsSent: 0, notificationsRecv: 0 },
  ...more,
});

function follow(...polls: Shown[]) {
  const changes: NeighborChange[] = [];
  const watch = new NeighborWatch('192.0.2.2', (change) => changes.push(change));
  for (const poll of polls) watch.see(poll);
  return { watch, told: changes.map((each) => [each.state, each['last-error']?.subcode]) };
}

it('gives BFD Down where no NOTIFICATION was sent, and keeps it (RFC 9384 4)', () => {
  const { watch, told } = follow(
    shown('Established', 0),
    shown('Idle', 1, { lastResetDueTo: 'BFD down received' }),
    shown('Active', 1, { lastResetDueTo: 'Waiting for NHT' }),
    shown('Established', 1, { lastResetDueTo: 'Waiting for NHT' }),
  );
  expect(watch.report?.['last-error']).toMatchObject({ code: 6, subcode: 10, origin: 'local' });
  expect(told).toEqual([
    ['established', undefined],
    ['idle', 10],
    ['established', undefined],
  ]);
});

it('announces a failure that was over between two polls', () => {
  const cease = { lastErrorCodeSubcode: '060A', lastResetDueTo: 'BGP Notification send' };
  const { told } = follow(shown('Established', 0), shown('Established', 1, cease));
  expect(told.slice(1)).toEqual([
    ['idle', 10],
    ['established', undefined],
  ]);
});
