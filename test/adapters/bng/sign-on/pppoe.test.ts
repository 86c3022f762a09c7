import { describe, expect, it } from 'vitest';
import { formatIp } from '../../../../adapters/system/linux/addresses.js';
import { hex } from '../../../support/bytes.js';
import { be16, CHAP, IPCP, IPV6CP, LCP, PAP, short } from './host.js';
import { GROUP, Testbed, until, type Wishes } from './testbed.js';

const [PADI, PADO, PADR, PADS, PADT] = [0x09, 0x07, 0x19, 0x65, 0xa7];
const [REQUEST, NAK, REJECT, TERMINATE, TERMINATE_ACK] = [1, 3, 4, 5, 6];
const [CODE_REJECT, PROTOCOL_REJECT, ECHO, ECHO_REPLY] = [7, 8, 9, 10];
const NONE = Buffer.alloc(0);

const start = (group: Wishes['group'] = {}) =>
  Testbed.start({
    group: { authentication: 'local', ...group },
    users: [{ name: 'alice', password: 'secret' }],
  });

describe('discovery', () => {
  it('offers only its own services, and wants its cookie back', async () => {
    const bed = await start({ pppoe: { ...GROUP.pppoe, 'service-name': ['home'] } });
    const host = bed.host(1);
    host.sendDiscovery(PADI, { 0x101: Buffer.from('office') });
    host.sendDiscovery(PADR, { 0x101: NONE, 0x104: Buffer.alloc(16) });
    await bed.settle();
    expect(host.inbox).toEqual([]);
    host.sendDiscovery(PADI, { 0x101: Buffer.from('home'), 0x103: hex('abcd'), 0x110: hex('01') });
    const { tags } = await host.discovery(PADO);
    expect(tags).toMatchObject({
      0x101: Buffer.from('home'),
      0x102: Buffer.from('bng1'),
      0x103: hex('abcd'),
      0x110: hex('01'),
    });
    host.sendDiscovery(PADR, { 0x101: Buffer.from('office'), 0x104: tags[0x104]! });
    expect(await host.discovery(PADS)).toMatchObject({ sessionId: 0, tags: { 0x201: NONE } });
  });

  it('repeats a lost PADS, and lets a host that dials anew replace its session', async () => {
    const bed = await start();
    const host = bed.host(1);
    host.sendDiscovery(PADR, await host.connect());
    expect((await host.discovery(PADS)).sessionId).toBe(host.sessionId);
    await host.dial('alice', 'secret');
    const first = host.sessionId;
    await host.dial('alice', 'secret');
    expect(bed.plane.specs.map(({ pppoe }) => pppoe?.sessionId)).toEqual([host.sessionId]);
    expect(host.sessionId).not.toBe(first);
    expect(bed.notifications('session-down')).toMatchObject([{ cause: 'lost-service' }]);
  });

  it('is not answered in a group for IPoE alone', async () => {
    const bed = await start({ 'access-type': ['ipoe'], authentication: 'accept-all' });
    const host = bed.host(1);
    host.sendDiscovery(PADI, { 0x101: NONE });
    await host.lease();
    expect(host.inbox).toEqual([]);
  });
});

describe('LCP', () => {
  it('rejects what RFC 2516 forbids, and holds the MRU to 1,492', async () => {
    const bed = await start();
    const host = bed.host(1);
    await host.connect();
    const forbidden = { 2: hex('00000000'), 3: be16(PAP), 7: NONE, 8: NONE };
    host.sendControl(LCP, REQUEST, short({ 1: be16(1500), ...forbidden }, 2));
    expect((await host.control(LCP, REJECT)).data).toEqual(short(forbidden, 2));
    host.sendControl(LCP, REQUEST, short({ 1: be16(1500) }, 2));
    expect((await host.control(LCP, NAK)).data).toEqual(short({ 1: be16(1492) }, 2));
    const { theirs } = await host.negotiate(LCP, { 1: be16(1400) });
    expect(theirs).toMatchObject({ 1: be16(1492), 3: hex('c223 05') });
    await host.authenticate('alice', 'secret');
    expect(bed.plane.specs[0]!.pppoe).toEqual({
      sessionId: host.sessionId,
      mtu: 1400,
      magic: theirs[5]!.readUInt32BE(),
    });
  });

  it('asks again every 3 s, and gives up a silent peer', async () => {
    const bed = await start();
    const host = bed.host(1);
    await host.connect();
    await bed.pass(30, 10);
    await host.discovery(PADT);
    expect(host.inbox.filter((frame) => frame[10] === REQUEST)).toHaveLength(10);
    expect(bed.state['signing-on']).toBe(0);
  });

  it('hangs up on a peer that will not authenticate, and opens nothing before it has', async () => {
    const bed = await start();
    const [rude, hasty] = [bed.host(1), bed.host(2)];
    await rude.connect();
    rude.sendControl(
      LCP,
      REJECT,
      short({ 3: hex('c223 05') }, 2),
      (await rude.control(LCP, REQUEST)).id,
    );
    await rude.discovery(PADT);
    await hasty.connect();
    await hasty.negotiate(LCP, {});
    await hasty.control(CHAP, 1);
    hasty.sendControl(IPCP, REQUEST, short({ 3: Buffer.alloc(4) }, 2));
    hasty.sendControl(PAP, 1, hex('05 616c696365 06 736563726574'));
    await bed.settle();
    expect([hasty.inbox, bed.plane.specs]).toEqual([[], []]);
  });

  it('answers echoes, and rejects unknown codes and protocols', async () => {
    const bed = await start({ pool: ['v4'] });
    const host = bed.host(1);
    await host.dial('alice', 'secret');
    host.sendControl(LCP, ECHO, hex('12345678 beef'), 9);
    const reply = await host.control(LCP, ECHO_REPLY);
    expect([reply.id, reply.data.readUInt32BE(), reply.data.subarray(4)]).toEqual([
      9,
      bed.plane.specs[0]!.pppoe!.magic,
      hex('beef'),
    ]);
    host.sendControl(LCP, 12, hex('aa'), 3);
    expect((await host.control(LCP, CODE_REJECT)).data).toEqual(hex('0c03 0005 aa'));
    host.sendControl(IPV6CP, REQUEST, NONE, 4);
    expect((await host.control(LCP, PROTOCOL_REJECT)).data).toEqual(hex('8057 0104 0004'));
  });

  it('ends a session whose echoes go unanswered', async () => {
    const bed = await start({ pool: ['v4'], probing: { interval: 10, attempts: 2 } });
    const host = bed.host(1);
    await host.dial('alice', 'secret');
    await host.openIpv4();
    for (let round = 0; round < 3; round++) {
      await bed.pass(10);
      host.sendControl(LCP, ECHO_REPLY, hex('12345678'), (await host.control(LCP, ECHO)).id);
      await bed.settle();
    }
    await bed.pass(20, 2);
    expect(bed.plane.specs).toHaveLength(1);
    await bed.pass(10);
    await host.discovery(PADT);
    expect(await bed.notified('session-down')).toMatchObject({ cause: 'lost-carrier' });
  });
});

describe.each([
  ['CHAP', CHAP],
  ['PAP', PAP],
])('%s', (_, method) => {
  it('lets in only a listed user with its password', async () => {
    const bed = await start();
    const host = bed.host(1);
    expect(await host.dial('alice', 'wrong', method)).toBe(false);
    await host.discovery(PADT);
    expect(await host.dial('mallory\u0000<&', 'secret', method)).toBe(false);
    expect(bed.notifications('sign-on-failed')).toMatchObject([
      { username: 'alice', reason: 'The password is wrong.' },
      { username: '0x6d616c6c6f7279003c26', reason: 'There is no such user.' },
    ]);
    expect(await host.dial('alice', 'secret', method)).toBe(true);
    expect(bed.plane.specs).toMatchObject([{ ipv4: { address: await host.openIpv4() } }]);
  });
});

describe('the network phase', () => {
  it('is refused with other words than a wrong password if there is no address', async () => {
    const host = (await start({ pool: [] })).host(1);
    expect(await host.dial('alice', 'secret')).toBe(false);
    expect(host.transcript.some((frame) => frame.includes('No address'))).toBe(true);
  });

  it('gives both families, with a link prefix and DHCPv6 inside PPP', async () => {
    const bed = await start({ pool: ['v4', 'links', 'homes'] });
    const host = bed.host(1, { tags: '8100 0009' });
    await host.dial('alice', 'secret', CHAP, {
      0x105: Buffer.concat([hex('00000de9'), short({ 1: Buffer.from('dslam 3') })]),
    });
    const { own, theirs } = await host.negotiate(IPCP, {
      3: hex('0a000001'),
      129: Buffer.alloc(4),
    });
    expect([own[3]!, own[129]!, theirs[3]!].map(formatIp)).toEqual([
      '100.64.0.2',
      '192.0.2.53',
      '100.64.0.1',
    ]);
    const ipv6 = await host.negotiate(IPV6CP, { 1: Buffer.alloc(8) });
    expect(ipv6.theirs[1]).toEqual(hex('0000000000000001'));
    expect(ipv6.own[1]!.some(Boolean)).toBe(true);
    expect((await host.ipv6(58)).includes(hex('0501 0000 000005d4'))).toBe(true);
    expect((await host.leaseIpv6()).prefix).toBe('2001:db8:d000::');
    expect(await bed.sessions()).toMatchObject([
      {
        'circuit-id': 'dslam 3',
        mtu: 1492,
        'link-prefix': '2001:db8:b::/64',
        'delegated-prefix': '2001:db8:d000::/56',
      },
    ]);
  });

  it('takes the IPv4 address back from a peer that has only IPv6', async () => {
    const bed = await start();
    const host = bed.host(1);
    await host.dial('alice', 'secret');
    host.sendControl(LCP, PROTOCOL_REJECT, be16(IPCP));
    await until('the address to be free', () => bed.server.summary.pools.get('v4')!.used === 0);
    expect(bed.plane.specs.map(({ ipv4 }) => ipv4)).toEqual([undefined]);
  });

  it('goes on after a restart, and ends by Terminate-Request or PADT', async () => {
    const bed = await Testbed.start({ group: { pool: ['v4'] } });
    const [polite, abrupt] = [bed.host(1), bed.host(2)];
    for (const host of [polite, abrupt]) await host.dial('anybody', '').then(() => host.openIpv4());
    await bed.restart();
    polite.sendControl(LCP, TERMINATE);
    await polite.control(LCP, TERMINATE_ACK);
    await polite.discovery(PADT);
    abrupt.sendDiscovery(PADT, {}, abrupt.sessionId);
    await bed.notified('session-down', 2);
    expect(bed.notifications('session-down').map(({ cause }) => cause)).toEqual([
      'user-request',
      'user-request',
    ]);
    expect(abrupt.inbox).toEqual([]);
  });
});
