import { describe, expect, it } from 'vitest';
import { isSolicitation } from '../../../adapters/system/nd/packet.js';
import { Advertiser } from '../../../adapters/routing/multihoming/advertiser.js';
import { encodeAdvertisements } from '../../../adapters/routing/multihoming/packet.js';
import {
  NO_OPTIONS,
  type Offer,
  offerFor,
  type Options,
} from '../../../adapters/routing/multihoming/offer.js';
import type { Subnet } from '../../../adapters/routing/multihoming/spec.js';
import { forwardingTables } from '../../../adapters/routing/multihoming/tables.js';
import { FakeClock } from '../../support/fake-clock.js';
import { FIGURE_5, FIGURE_6, FROM_A, FROM_B, net, rowsOf } from './figures.js';

const ULA = 'fd00:1::/48';

const subnetOf = (whole: string, prefix: string, provider = {}): Subnet => ({
  ...{ interface: 'lan0', prefix, maxInterval: 600, validLifetime: 7200, preferredLifetime: 3600 },
  provider: {
    ...{ name: 'p', prefix: whole, preference: 'high', mayBeDefault: true },
    ...{ dnsServers: [], searchDomains: [], ...provider },
  },
});
const offerOfB = (groups: string[], provider = {}) =>
  offerFor(subnetOf(FROM_B, net('b020'), provider), [
    { destination: '::/0' },
    { source: FROM_A, destination: '::/0' },
    ...groups.map((group) => ({ source: FROM_B, destination: net(group) })),
  ]);

describe('the forwarding tables', () => {
  const routes = rowsOf(FIGURE_5).map(({ scope, ...route }) => ({
    ...route,
    source: scope === '::/0' ? undefined : scope,
  }));

  it('are those of figure 6', () => {
    const rows = [...forwardingTables(routes, [FROM_A, FROM_B])].flatMap(([scope, table]) =>
      table.map(({ destination, via }) => ({ scope, destination, via })),
    );
    expect(new Set(rows)).toEqual(new Set(rowsOf(FIGURE_6)));
  });

  it('inherit from the closest scope', () => {
    const table = forwardingTables(routes, [net('a010')]).get(net('a010'))!;
    expect(table.find(({ destination }) => destination === '::/0')?.via).toBe('R7');
  });

  it('give ULAs every route but the default (4.5.2)', () => {
    const table = forwardingTables(routes, [ULA]).get(ULA)!;
    expect(table.map(({ destination }) => destination)).not.toContain('::/0');
    expect(table).toHaveLength(6);
  });
});

describe("a provider's offer", () => {
  it.each([
    [['default', '6666'], { isDefaultRouter: true, isDeprecated: false, routes: [net('6666')] }],
    [['6666'], { isDefaultRouter: false, isDeprecated: false, routes: [net('6666')] }],
    [[], { isDefaultRouter: false, isDeprecated: true, routes: [] }],
  ])('follows the scoped routes %j (4.3.2)', (groups, expected) => {
    expect(offerOfB(groups)).toMatchObject(expected);
  });

  it("can be for the provider's own services only (4.2.2)", () => {
    expect(offerOfB(['default', '6666'], { mayBeDefault: false })).toMatchObject({
      isDefaultRouter: false,
      routes: [net('6666')],
    });
  });

  it('has the resolvers that it can reach, and routes to them (4.7.1)', () => {
    const dnsServers = ['2001:db8:0:6666::61', '2001:db8:53::1'];
    expect(offerOfB(['default', '6666'], { dnsServers })).toMatchObject({
      dnsServers,
      routes: [net('6666'), '2001:db8:53::1/128'],
    });
    expect(offerOfB(['6666'], { dnsServers }).dnsServers).toEqual([dnsServers[0]]);
  });

  it('needs no uplink for ULAs (4.5.2)', () => {
    expect(offerFor(subnetOf(ULA, 'fd00:1::/64'), [])).toMatchObject({
      isDefaultRouter: false,
      isDeprecated: false,
      routes: [ULA],
    });
  });
});

describe('an advertiser', () => {
  function start() {
    const clock = new FakeClock();
    const sent: { at: number; offer: Offer; withdrawn: Options }[] = [];
    const advertiser = new Advertiser(
      offerOfB(['6666']),
      clock,
      () => 0.5,
      (offer, withdrawn) => sent.push({ at: clock.now(), offer, withdrawn }),
    );
    return { clock, sent, advertiser, times: () => sent.map(({ at }) => at) };
  }

  it('starts with three at most 16 s apart (RFC 4861 6.2.4)', () => {
    const { clock, times } = start();
    clock.advance(500_000);
    expect(times()).toEqual([0, 16_000, 32_000, 432_000]);
  });

  it('answers solicitations after a random delay, and once in 3 s (6.2.6)', () => {
    const { clock, advertiser, times } = start();
    clock.advance(5000);
    for (let count = 0; count < 30; count++) {
      advertiser.solicited();
      clock.advance(100);
    }
    clock.advance(2000);
    expect(times()).toEqual([0, 5250, 8500]);
  });

  it('tells of a change at once, and withdraws a route three times', () => {
    const { clock, advertiser, sent } = start();
    clock.advance(100_000);
    advertiser.update(offerOfB([]));
    clock.advance(500_000);
    expect(sent[3]).toMatchObject({ at: 100_000, offer: { isDeprecated: true } });
    expect(sent.slice(3).map(({ withdrawn }) => withdrawn.routes.length)).toEqual([1, 1, 1, 0]);
  });
});

describe('messages', () => {
  it('are split to fit the smallest MTU', () => {
    const groups = Array.from({ length: 100 }, (_, n) => `${n + 1}`);
    const lengths = encodeAdvertisements(offerOfB(groups), NO_OPTIONS).map(({ length }) => length);
    expect(lengths).toEqual([16 + 32 + 74 * 16, 16 + 26 * 16]);
  });

  it.each([
    ['8500000000000000', 'fe80::1', 255, true],
    ['8500000000000000' + '0101020000000001', 'fe80::1', 255, true],
    ['8500000000000000' + '0101020000000001', '::', 255, false],
    ['8500000000000000' + '0100020000000001', 'fe80::1', 255, false],
    ['8500000000000000', 'fe80::1', 254, false],
    ['8501000000000000', 'fe80::1', 255, false],
    ['85000000', 'fe80::1', 255, false],
  ])('%s from %s, hop limit %i, is a solicitation: %s', (hex, source, ttl, expected) => {
    expect(isSolicitation({ payload: Buffer.from(hex, 'hex'), source, ttl })).toBe(expected);
  });
});
