import { describe, expect, it } from 'vitest';
import { parseIp, parseMac } from '../../../../adapters/system/linux/addresses.js';
import { hex } from '../../../support/bytes.js';
import { associations, GATEWAY_MAC, option82, SERVER_DUID } from './host.js';
import { GROUP, POOLS, Testbed, until } from './testbed.js';

const [DISCOVER, OFFER, REQUEST, DECLINE, ACK, NAK, RELEASE, INFORM] = [1, 2, 3, 4, 5, 6, 7, 8];
const TINY = [{ ...POOLS[0]!, prefix: '100.64.0.0/29' }];

describe('DHCPv4', () => {
  it('acknowledges only once the user plane forwards and the session is stored', async () => {
    const bed = await Testbed.start({ group: { 'rate-plan': 'gold' } });
    const host = bed.host(1, { tags: '88a8 0064 8100 0007' });
    const offer = await host.dhcp4(DISCOVER, option82('olt1 1/2'));
    expect(bed.plane.specs).toEqual([]);

    const resumePlane = bed.plane.pause();
    let resumeLedger!: () => void;
    bed.ledger.turn = new Promise<void>((resolve) => (resumeLedger = resolve));
    host.sendDhcp4(REQUEST, {
      ...option82('olt1 1/2'),
      50: parseIp(offer.address),
      54: offer.options[54]!,
    });
    await until('the command', () => bed.plane.commands.some(({ name }) => name === 'set'));
    expect(host.inbox).toEqual([]);
    resumePlane();
    await bed.settle();
    expect(host.inbox).toEqual([]);
    resumeLedger();

    expect(await host.dhcp4Reply()).toMatchObject({
      type: ACK,
      address: '100.64.0.2',
      options: option82('olt1 1/2'),
    });
    expect(bed.plane.specs).toMatchObject([
      {
        mac: host.mac,
        tags: [
          { tpid: 0x88a8, id: 100 },
          { tpid: 0x8100, id: 7 },
        ],
        ipv4: { address: '100.64.0.2', gateway: '100.64.0.1' },
        segments: ['100.64.0.0/24'],
        upstream: { pir: 2000 },
        downstream: { pir: 8000, cir: 4000 },
      },
    ]);
    expect(await bed.notified('session-up')).toMatchObject({
      'circuit-id': 'olt1 1/2',
      'remote-id': 'modem',
      'outer-vlan-id': 100,
      'inner-vlan-id': 7,
    });
  });

  it('renews, and ends a lease that runs out', async () => {
    const bed = await Testbed.start();
    const host = bed.host(1);
    const ciaddr = await host.lease();
    await bed.pass(3000);
    expect(await host.dhcp4(REQUEST, {}, { ciaddr })).toMatchObject({ type: ACK, address: ciaddr });
    await bed.pass(3599);
    expect(bed.plane.specs).toHaveLength(1);
    await bed.pass(1);
    expect(await bed.notified('session-down')).toMatchObject({ cause: 'lost-service' });
    expect((await host.dhcp4(REQUEST, {}, { ciaddr })).type).toBe(NAK);
    expect([bed.plane.sessions.size, bed.ledger.records.size]).toEqual([0, 0]);
  });

  it("gives a rebooted client its old address if that is free, and never another's", async () => {
    const bed = await Testbed.start();
    expect(await bed.host(1).dhcp4(REQUEST, { 50: parseIp('100.64.1.77') })).toMatchObject({
      type: ACK,
      address: '100.64.1.77',
    });
    const other = bed.host(2);
    for (const wish of ['100.64.1.77', '100.64.0.1', '192.168.1.5']) {
      expect((await other.dhcp4(REQUEST, { 50: parseIp(wish) })).type).toBe(NAK);
    }
  });

  it("takes a release only from the address's own host and line", async () => {
    const bed = await Testbed.start();
    const [host, thief] = [bed.host(1), bed.host(2)];
    const ciaddr = await host.lease(option82('a'));
    thief.sendDhcp4(RELEASE, {}, { ciaddr });
    thief.sendDhcp4(RELEASE, {}, { ciaddr, chaddr: host.mac });
    host.sendDhcp4(RELEASE, option82('b'), { ciaddr });
    host.sendDhcp4(DISCOVER, option82('b'));
    await bed.settle();
    expect([bed.plane.specs.length, host.inbox.length]).toEqual([1, 0]);
    expect(bed.group['last-failure']).toContain('has appeared on the line b');
    host.sendDhcp4(RELEASE, option82('a'), { ciaddr });
    expect(await bed.notified('session-down')).toMatchObject({ cause: 'user-request' });
  });

  it('keeps a declined address back for a while, and answers an Inform without a lease', async () => {
    const bed = await Testbed.start();
    const host = bed.host(1);
    const declined = await host.lease();
    host.sendDhcp4(DECLINE, { 50: parseIp(declined) });
    await bed.notified('session-down');
    const ciaddr = await host.lease({ 50: parseIp(declined) });
    expect(ciaddr).not.toBe(declined);
    const { type, address, options } = await host.dhcp4(INFORM, {}, { ciaddr });
    expect([type, address, options[51]]).toEqual([ACK, '0.0.0.0', undefined]);
    await bed.pass(60);
    expect(await bed.host(2).lease({ 50: parseIp(declined) })).toBe(declined);
  });

  it('says that a pool is full, which offers alone cannot make it', async () => {
    const bed = await Testbed.start({ pools: TINY });
    for (let number = 100; number < 120; number++)
      expect((await bed.host(number).dhcp4(DISCOVER)).type).toBe(OFFER);
    const addresses = [];
    for (let number = 1; number <= 5; number++) addresses.push(await bed.host(number).lease());
    expect(addresses.sort()).toEqual([2, 3, 4, 5, 6].map((last) => `100.64.0.${last}`));
    bed.host(6).sendDhcp4(DISCOVER);
    expect(await bed.notified('sign-on-failed')).toMatchObject({
      reason: 'There is no room in v4.',
    });
    await bed.pass(30);
    expect(bed.state).toMatchObject({ sessions: 5, 'signing-on': 0 });
  });

  it('refuses a request that the user plane does, and counts no session for it', async () => {
    const bed = await Testbed.start();
    bed.plane.refuse = () => 'No.';
    await bed.host(2).dhcp4(DISCOVER);
    await expect(bed.host(1).lease()).rejects.toThrow(`type ${NAK}`);
    expect(bed.group.sessions).toBe(0);
  });

  it('serves the clients of a listed relay, and of no other', async () => {
    const bed = await Testbed.start({
      group: { ipoe: { username: 'mac-address', relay: ['100.64.0.2'] } },
    });
    const relay = bed.host(1);
    const lease = (chaddr: string) => relay.lease({}, { giaddr: '100.64.0.2', chaddr });
    expect([await lease('02:aa:00:00:00:01'), await lease('02:aa:00:00:00:02')]).toEqual([
      '100.64.0.3',
      '100.64.0.4',
    ]);
    expect(bed.plane.specs.map(({ mac }) => mac)).toEqual([relay.mac, relay.mac]);
    relay.sendDhcp4(DISCOVER, {}, { giaddr: '10.0.0.1', chaddr: '02:aa:00:00:00:03' });
    await bed.settle();
    expect([relay.inbox.length, bed.state['malformed-frames']]).toEqual([0, '1']);
  });

  it('admits the lines of a local list, with their addresses and rates', async () => {
    const bed = await Testbed.start({
      group: { authentication: 'local', ipoe: { username: 'circuit-id' } },
      users: [
        { name: 'line 1', 'ipv4-address': '100.64.0.2', 'rate-plan': 'gold' },
        { name: 'line 2' },
        { name: 'line 3', 'ipv4-address': '198.51.100.9' },
        { name: 'alice', password: 'secret' },
      ],
    });
    const leases = [];
    for (const number of [2, 1, 3])
      leases.push(await bed.host(number).lease(option82(`line ${number}`)));
    expect(leases).toEqual(['100.64.0.3', '100.64.0.2', '198.51.100.9']);
    expect(bed.plane.specs).toMatchObject([
      {},
      { upstream: { pir: 2000 } },
      { segments: ['198.51.100.9/32'] },
    ]);

    for (const [at, options] of [option82('line 4'), option82('alice'), {}].entries())
      bed.host(10 + at).sendDhcp4(DISCOVER, options);
    await bed.notified('sign-on-failed', 3);
    expect(
      bed
        .notifications('sign-on-failed')
        .map(({ reason }) => reason)
        .sort(),
    ).toEqual([
      'Its request has no circuit-id.',
      'The user has a password.',
      'There is no such user.',
    ]);
    // A new router on the line takes the address along.
    expect(await bed.host(4).lease(option82('line 1'))).toBe('100.64.0.2');
    expect(bed.notifications('session-down')).toMatchObject([
      { 'mac-address': '02:00:00:00:00:01' },
    ]);
  });

  it('keeps to the limits of a line and of a group', async () => {
    const bed = await Testbed.start({
      group: { limits: { ...GROUP.limits, sessions: 2, 'sessions-per-line': 1 } },
    });
    await bed.host(1, { tags: '8100 0001' }).lease();
    bed.host(2, { tags: '8100 0001' }).sendDhcp4(DISCOVER);
    expect((await bed.notified('sign-on-failed')).reason).toBe('The line has its 1 sessions.');
    await bed.host(3).lease();
    bed.host(4).sendDhcp4(DISCOVER);
    expect((await bed.notified('sign-on-failed', 2)).reason).toBe('The group has its 2 sessions.');
  });
});

describe('DHCPv6', () => {
  const [SOLICIT, ADVERTISE, CONFIRM, RENEW, REBIND, REPLY, RELEASE6, INFORMATION] = [
    1, 2, 4, 5, 6, 7, 8, 11,
  ];
  const [NO_ADDRESSES, NO_BINDING, NOT_ON_LINK, NO_PREFIX] = [2, 3, 4, 6];

  it('adds an address and a prefix to the same session, which lasts as long as any lease', async () => {
    const bed = await Testbed.start();
    const host = bed.host(1);
    const ciaddr = await host.lease();
    const { address, prefix } = await host.leaseIpv6();
    expect([address, prefix]).toEqual(['2001:db8:a::1', '2001:db8:d000::']);
    expect(bed.plane.specs).toMatchObject([
      {
        ipv6: ['2001:db8:a::1/128', '2001:db8:d000::/56'],
        segments: ['100.64.0.0/24', '2001:db8:a::/120', '2001:db8:d000::/48'],
      },
    ]);
    host.sendDhcp4(RELEASE, {}, { ciaddr });
    await until('IPv4 to go', () => bed.plane.specs[0]!.ipv4 === undefined);
    await bed.pass(3000);
    expect(await host.dhcp6(REBIND, associations(address, prefix))).toMatchObject({
      type: REPLY,
      address,
      prefix,
    });
    await bed.pass(3000);
    const held = { 2: SERVER_DUID, ...associations(address, prefix) };
    expect(await host.dhcp6(RENEW, held)).toMatchObject({ address, prefix });
    expect((await host.dhcp6(RELEASE6, held)).statuses).toEqual([0, undefined, undefined]);
    expect(await bed.notified('session-down')).toMatchObject({ cause: 'user-request' });
    expect((await host.dhcp6(RENEW, held)).statuses).toEqual([undefined, NO_BINDING, NO_BINDING]);
  });

  it("confirms only the session's own address, and leaves another server's clients alone", async () => {
    const bed = await Testbed.start();
    const host = bed.host(1);
    const { address } = await host.leaseIpv6();
    expect((await host.dhcp6(CONFIRM, associations(address))).statuses[0]).toBe(0);
    expect((await host.dhcp6(CONFIRM, associations('2001:db8:a::99'))).statuses[0]).toBe(
      NOT_ON_LINK,
    );
    expect((await host.dhcp6(INFORMATION, {})).type).toBe(REPLY);
    host.sendDhcp6(RELEASE6, { 2: hex('0003 0001 020000009999'), ...associations(address) });
    await bed.settle();
    expect(bed.plane.specs[0]!.ipv6).toHaveLength(2);
  });

  it('commits at once if asked to, and names the line of a lightweight relay', async () => {
    const bed = await Testbed.start({ group: { ipoe: { username: 'circuit-id' } } });
    const reply = await bed
      .host(1)
      .dhcp6(SOLICIT, { 14: Buffer.alloc(0), ...associations() }, 'port 9');
    expect(reply).toMatchObject({ type: REPLY, address: '2001:db8:a::1' });
    expect(await bed.sessions()).toMatchObject([
      { username: 'port 9', 'delegated-prefix': '2001:db8:d000::/56' },
    ]);
  });

  it('tells a client of a group without IPv6 so, and gives it no router', async () => {
    const bed = await Testbed.start({ group: { pool: ['v4'] } });
    const host = bed.host(1);
    expect(await host.dhcp6(SOLICIT, associations())).toMatchObject({
      type: ADVERTISE,
      statuses: [NO_ADDRESSES, NO_ADDRESSES, NO_PREFIX],
    });
    host.sendIcmpv6(hex('85000000 00000000'));
    await bed.settle();
    expect(host.inbox).toEqual([]);
  });

  it('keeps IPv4 going when the user plane refuses IPv6', async () => {
    const bed = await Testbed.start();
    const host = bed.host(1);
    const ciaddr = await host.lease();
    bed.plane.refuse = ({ ipv6 }) => (ipv6.length > 0 ? 'No.' : null);
    host.sendDhcp6(SOLICIT, { 14: Buffer.alloc(0), ...associations() });
    expect((await bed.notified('sign-on-failed')).reason).toBe('The user plane refused it. No.');
    expect((await host.dhcp4(REQUEST, {}, { ciaddr })).type).toBe(ACK);
    expect([host.inbox, await bed.sessions()]).toMatchObject([
      [],
      [{ status: 'up', 'ipv6-address': undefined }],
    ]);
  });
});

describe('router advertisements', () => {
  it('sign a host on for a /64 of its own, and are repeated within its lifetime', async () => {
    const bed = await Testbed.start({ group: { pool: ['links'], 'lease-time': 300 } });
    const host = bed.host(1);
    host.sendIcmpv6(hex('85000000 00000000'));
    const first = await host.ipv6(58);
    expect(first.includes(hex('0304 4040 0000012c 0000012c 00000000 20010db8000b0000'))).toBe(true);
    expect(bed.plane.specs[0]!.ipv6).toEqual(['2001:db8:b::/64']);
    await bed.pass(100);
    expect(await host.ipv6(58)).toEqual(first);
  });
});

describe('probing', () => {
  const probing = { interval: 10, attempts: 2 };
  const isProbe = (frame: Buffer) => frame.readUInt16BE() === 0x0806;

  it('ends the session of a host that has left in silence, and of no other', async () => {
    const bed = await Testbed.start({ group: { probing } });
    const [gone, quiet, busy] = [bed.host(1), bed.host(2), bed.host(3)];
    for (const host of [gone, quiet, busy]) await host.lease();
    await gone.leaseIpv6();
    await gone.ipv6(58);
    for (let round = 1; round <= 3; round++) {
      bed.plane.count(bed.plane.specs.find(({ mac }) => mac === busy.mac)!.id, [round, 100, 0, 0]);
      await bed.pass(10);
      const request = await quiet.next(isProbe);
      expect(request.subarray(2)).toEqual(
        Buffer.concat([
          hex('0001 0800 0604 0001'),
          parseMac(GATEWAY_MAC),
          hex('64400001 000000000000 64400003'),
        ]),
      );
      quiet.send(
        0x0806,
        Buffer.concat([hex('0001 0800 0604 0002'), Buffer.alloc(20)]),
        GATEWAY_MAC,
      );
      await bed.settle();
    }
    expect(bed.notifications('session-down')).toMatchObject([
      { 'mac-address': gone.mac, cause: 'lost-carrier' },
    ]);
    // Twice by ARP, and twice by Neighbor Solicitation.
    expect([gone.inbox.filter(isProbe).length, gone.inbox.length, busy.inbox.length]).toEqual([
      2, 4, 0,
    ]);
  });

  it('blames no host while its user plane is away', async () => {
    const bed = await Testbed.start({ group: { probing } });
    await bed.host(1).lease();
    bed.plane.cutOff();
    await until('the loss', () => bed.group.serving === 'none');
    for (let round = 0; round < 10; round++) {
      bed.clock.advance(10_000);
      expect(await bed.sessions()).toMatchObject([{ status: 'interrupted' }]);
    }
  });
});
