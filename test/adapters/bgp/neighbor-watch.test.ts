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

// The numbers are the PEER_DOWN_ codes of bgpd.h, and the subcodes those of RFC 4486 and RFC 9384.
it.each([
  [24, 'BFD down initiated', 10],
  [24, 'words of a later release', 10],
  [undefined, 'BFD down initiated', 10],
  [11, 'Admin. shutdown', 2],
  [12, 'User reset', 4],
  [42, 'Cease: other config change', 6],
])('knows the Cease that reset code %s, "%s", stands for', (code, lastResetDueTo, subcode) => {
  const reset = { lastResetCode: code, lastResetDueTo };
  const { watch } = follow(shown('Established', 0), shown('Idle', 1, reset));
  expect(watch.report?.['last-error']).toMatchObject({ code: 6, subcode, origin: 'local' });
});

it('tells who sent a NOTIFICATION by the code, whatever the words', () => {
  const reset = { lastResetCode: 13, lastResetDueTo: 'Peer said so', lastErrorCodeSubcode: '0602' };
  const { watch } = follow(shown('Established', 0), shown('Idle', 1, reset));
  expect(watch.report?.['last-error']).toMatchObject({ code: 6, subcode: 2, origin: 'remote' });
});
