// RFC 9468 2, with neighbours that no real daemon would play.
import { afterAll, beforeAll, expect, it } from 'vitest';
import type { ControlPacket } from '../../../adapters/bfd/packet.js';
import { type Arrival, demultiplexer } from '../../../adapters/bfd/sockets/demultiplexer.js';
import { Neighbourhood } from '../../../adapters/bfd/unsolicited/neighbourhood.js';
import { UnsolicitedSessions } from '../../../adapters/bfd/unsolicited/sessions.js';
import { createServices } from '../../../adapters/runtime/engine/engine.js';
import { findLink } from '../../../adapters/system/linux/rtnetlink/links.js';
import { NO_LOG } from '../../support/datastores.js';
import { enter } from '../../rig/enter.js';
import { Rig, RIG_NEEDS } from '../../rig/rig.js';
import { FakeClock } from '../../support/fake-clock.js';
import { describeNeeding } from '../../support/describe-needing.js';

const LINKS = {
  numbered: '192.0.2.1/24',
  peered: '198.51.100.1 peer 198.51.100.9',
  unnumbered: '203.0.113.1/32',
};

describeNeeding(RIG_NEEDS, 'the passive end of unsolicited BFD', () => {
  const rig = new Rig();
  const arrival = (name: keyof typeof LINKS, source: string) => {
    const [destination] = LINKS[name].split(/[/ ]/);
    return {
      link: findLink(name)!.index,
      family: 'ipv4',
      source,
      destination,
      ttl: 255,
    } as Arrival;
  };

  beforeAll(async () => {
    const namespace = await rig.namespace();
    for (const [name, address] of Object.entries(LINKS)) {
      await namespace.ip(`link add ${name} up type veth`, `address add ${address} dev ${name}`);
    }
    enter(namespace);
  });
  afterAll(() => rig.close());

  it.each([
    ['numbered', '192.0.2.9', true],
    ['numbered', '10.0.0.9', false],
    ['peered', '198.51.100.9', true],
    ['peered', '10.0.0.9', false],
    ['unnumbered', '10.0.0.9', true],
  ] as const)('on a %s point-to-point link, takes %s: %s', (name, source, isTaken) => {
    const neighbourhood = new Neighbourhood();
    const link = { ...findLink(name)!, hasNeighbours: false };
    expect(neighbourhood.isFromNeighbour(arrival(name, source), link)).toBe(isTaken);
  });

  it('waits a whole Detection Time, unless another neighbour needs the place', () => {
    const clock = new FakeClock();
    const services = createServices({ clock, random: () => 0.5, log: NO_LOG });
    const sessions = new UnsolicitedSessions(services);
    const timers = { multiplier: 3, desiredMinTx: 1e6, requiredMinRx: 1e6 };
    sessions.enable('numbered', { timers, maxSessions: 1, allowedPrefixes: [] });
    const packet = {
      ...{ state: 'down', diagnostic: 0, myDiscriminator: 1, yourDiscriminator: 0 },
      ...{ detectMult: 3, desiredMinTx: 100e6, requiredMinRx: 1e6, requiredMinEchoRx: 0 },
    } as ControlPacket;
    const knock = (source: string) =>
      services.shared(demultiplexer).unsolicited!(packet, arrival('numbered', source), 3784);
    const peers = () => sessions.save().map(({ path }) => path.destination);

    expect([knock('192.0.2.2'), knock('192.0.2.3')]).toEqual([undefined, 'unsolicited-limit']);
    clock.advance(299_000);
    expect(peers()).toEqual(['192.0.2.2']);
    expect(knock('192.0.2.3')).toBeUndefined();
    expect(peers()).toEqual(['192.0.2.3']);
    clock.advance(301_000);
    expect(peers()).toEqual([]);
    sessions.stop();
  });
});
