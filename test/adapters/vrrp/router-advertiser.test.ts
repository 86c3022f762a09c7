import { expect, it } from 'vitest';
import { RouterAdvertiser } from '../../../adapters/vrrp/protocol/router-advertiser.js';
import { FakeClock } from '../../support/fake-clock.js';

const OFFER = {
  ...{ source: 'fe80::254', mac: '00:00:5e:00:02:01', forwards: true },
  ...{ maxInterval: 600, managed: false, otherConfig: false, prefixes: [], dnsServers: [] },
};
const [SOURCE_END, ROUTER_LIFETIME] = [14 + 22, 14 + 40 + 6];

/** A master whose first three advertisements are over. */
function settled() {
  const clock = new FakeClock();
  const frames: Buffer[] = [];
  const advertiser = new RouterAdvertiser({ clock, random: () => 0.5 }, (f) => frames.push(f));
  const during = (milliseconds: number) => {
    clock.advance(milliseconds);
    return frames
      .splice(0)
      .map((f) => `${f.readUInt16BE(SOURCE_END).toString(16)} ${f.readUInt16BE(ROUTER_LIFETIME)}`);
  };
  advertiser.offer(OFFER);
  expect(during(60_000)).toEqual(['254 1800', '254 1800', '254 1800']);
  return { advertiser, during };
}

it('answers a solicitation, and takes a renewed offer for no change', () => {
  const { advertiser, during } = settled();
  advertiser.offer({ ...OFFER });
  expect(during(60_000)).toEqual([]);
  advertiser.solicited();
  expect(during(500)).toEqual(['254 1800']);
});

it('sends nothing as a backup (RFC 5798 6.4.2), and advertises at once as master again', () => {
  const { advertiser, during } = settled();
  advertiser.resign();
  advertiser.solicited();
  expect(during(3_600_000)).toEqual([]);
  advertiser.offer(OFFER);
  expect(during(0)).toEqual(['254 1800']);
});

it.each([
  ['is switched off', undefined, ['254 0']],
  ['stops forwarding', { ...OFFER, forwards: false }, ['254 0']],
  ['has another address', { ...OFFER, source: 'fe80::1' }, ['254 0', '1 1800']],
])('gives a Router Lifetime of zero when it %s (RFC 4861 6.2.5)', (_, offer, expected) => {
  const { advertiser, during } = settled();
  advertiser.offer(offer);
  expect(during(0)).toEqual(expected);
});
