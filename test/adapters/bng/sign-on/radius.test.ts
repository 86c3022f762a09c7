import { createHash } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import type { ServerConfig } from '../../../../adapters/bng/sign-on/model.js';
import { enter } from '../../../rig/enter.js';
import { FREERADIUS, FreeRadius, SECRET } from '../../../rig/freeradius.js';
import { Rig, RIG_NEEDS } from '../../../rig/rig.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { CHAP, type Host, option82, PAP } from './host.js';
import { Testbed, until, type Wishes } from './testbed.js';

const LONG = 'a password of more than sixteen octets';
const USERS = `
alice Cleartext-Password := "${LONG}"
\tFramed-IP-Address = 198.51.100.7, Filter-Id = "gold", Class = 0x01ff, Acct-Interim-Interval = 600

signed Cleartext-Password := "x"
\tMessage-Authenticator = 0x00

limited Cleartext-Password := "x"
\tSession-Timeout = 100, WISPr-Bandwidth-Max-Up = 1000000, WISPr-Bandwidth-Max-Down = 5000000

idle Cleartext-Password := "x"
\tIdle-Timeout = 40, Filter-Id = "300/100", User-Name = "renamed"

lost Cleartext-Password := "x"
\tFilter-Id = "platinum"

gateway Cleartext-Password := "x"
\tFramed-IP-Address = 100.64.0.1

banned Auth-Type := Reject
\tReply-Message = "Pay your bill"

DEFAULT ADSL-Agent-Circuit-Id == 0x6f6c7431, NAS-Port-Id == "town.100.7", Cleartext-Password := "02:00:00:00:00:01"
\tFramed-Pool = "business", Framed-IP-Netmask = 255.255.255.128, Framed-IPv6-Address = 2001:db8:77::7,
\tDelegated-IPv6-Prefix = 2001:db8:7700::/56, Framed-IPv6-Prefix = 2001:db8:78::/64

DEFAULT Cleartext-Password := "x"
`;

const serverAt = (name: string, port: number, more: Partial<ServerConfig> = {}): ServerConfig => ({
  name,
  address: '127.0.0.1',
  'authentication-port': port,
  'accounting-port': port + 1,
  secret: SECRET,
  'require-message-authenticator': false,
  ...more,
});

/** Accepts everybody, with no attributes. `sign` gets the header with the request's authenticator. */
async function answerAt(port: number, sign: (header: Buffer) => Buffer) {
  const socket = createSocket('udp4', (request, from) => {
    const start = Buffer.of(2, request[1]!, 0, 20);
    socket.send(
      [start, sign(Buffer.concat([start, request.subarray(4, 20)]))],
      from.port,
      from.address,
    );
  });
  onTestFinished(() => void socket.close());
  await once(socket.bind(port, '127.0.0.1'), 'listening');
}

describeNeeding([...RIG_NEEDS, ...FREERADIUS], 'with FreeRADIUS', () => {
  const rig = new Rig();
  const MAIN = serverAt('main', 1812);
  let radius: FreeRadius;

  beforeAll(async () => {
    enter(await rig.namespace());
    radius = await FreeRadius.start(rig, { users: USERS });
  });
  afterAll(() => rig.close());

  const start = ({ radius: more, group, ...wishes }: Wishes = {}) =>
    Testbed.start({
      ...wishes,
      group: { authentication: 'radius', pool: ['v4'], ...group },
      radius: {
        server: [MAIN],
        'dynamic-authorization': { port: 3799, client: [{ address: '127.0.0.1', secret: SECRET }] },
        ...more,
      },
    });

  async function up(bed: Testbed, username: string, password = 'x', host: Host = bed.host(1)) {
    expect(await host.dial(username, password)).toBe(true);
    await host.openIpv4();
    return bed.plane.specs.find(({ mac }) => mac === host.mac)!.id;
  }

  const recordOf = (id: string, type: string, count = 1) =>
    until(
      `the ${type}`,
      () => radius.records({ 'Acct-Session-Id': id, 'Acct-Status-Type': type })[count - 1],
    );
  const ask = (kind: 'coa' | 'disconnect', attributes: string, options = {}) =>
    radius.ask(kind, '127.0.0.1:3799', attributes, options);

  it.each([CHAP, PAP])(
    'authenticates by protocol %d, and takes the address and the rates',
    async (method) => {
      const bed = await start();
      const host = bed.host(1);
      expect(await host.dial('alice', 'wrong', method)).toBe(false);
      expect(await host.dial('alice', LONG, method)).toBe(true);
      expect(await host.openIpv4()).toBe('198.51.100.7');
      expect(bed.plane.specs).toMatchObject([
        { upstream: { pir: 2000 }, downstream: { pir: 8000 } },
      ]);
    },
  );

  it('names an IPoE line, and takes pools and prefixes', async () => {
    const pools = [{ name: 'business', prefix: '192.0.2.0/24', use: 'addresses' } as const];
    const bed = await start({ pools });
    const host = bed.host(1, { tags: '88a8 0064 8100 0007' });
    expect((await host.dhcp4(1, option82('olt1'))).options[1]).toEqual(
      Buffer.of(255, 255, 255, 128),
    );
    expect(await host.lease(option82('olt1'))).toBe('192.0.2.2');
    expect(await host.leaseIpv6()).toMatchObject({
      address: '2001:db8:77::7',
      prefix: '2001:db8:7700::',
    });
    expect(await recordOf(bed.plane.specs[0]!.id, 'Interim-Update')).toMatchObject({
      'Framed-IP-Address': '192.0.2.2',
      'Framed-IPv6-Address': '2001:db8:77::7',
      'Delegated-IPv6-Prefix': '2001:db8:7700::/56',
    });
    expect(bed.server.summary.servers.get('main')!.authentication).toBe('alive');
  });

  it('says why a user is refused, and does not ask again at once', async () => {
    const bed = await start();
    const host = bed.host(1);
    for (const name of ['banned', 'lost', 'gateway'])
      expect(await host.dial(name, 'x')).toBe(false);
    expect(bed.notifications('sign-on-failed').map(({ reason }) => reason)).toEqual([
      'RADIUS rejected it: Pay your bill',
      'There is no rate plan platinum.',
      'The pool v4 needs 100.64.0.1/32 itself.',
    ]);
    for (let count = 0; count < 5; count++) host.sendDhcp4(1);
    await bed.notified('sign-on-failed', 4);
    host.sendDhcp4(1);
    await bed.settle();
    expect(bed.server.summary.servers.get('main')!.responses).toBe('4');
    await bed.pass(5);
    host.sendDhcp4(1);
    await bed.notified('sign-on-failed', 5);
  });

  it('accounts from Start to Stop, with counters beyond 32 bits', async () => {
    const bed = await start();
    const id = await up(bed, 'alice', LONG);
    expect(await recordOf(id, 'Start')).toMatchObject({
      Class: '0x01ff',
      'Framed-IP-Address': '198.51.100.7',
      'Acct-Authentic': 'RADIUS',
    });
    bed.plane.count(id, [1, 100, 2, 200]);
    await bed.pass(600);
    expect(await recordOf(id, 'Interim-Update')).toMatchObject({
      'Acct-Input-Octets': '100',
      'Acct-Session-Time': '600',
    });
    bed.plane.count(id, [7, 2n ** 33n + 5n, 8, 900]);
    expect((await ask('disconnect', `Acct-Session-Id = "${id}"`)).Answer).toBe('Disconnect-ACK');
    expect(bed.plane.specs).toEqual([]);
    expect(await recordOf(id, 'Stop')).toMatchObject({
      'Acct-Input-Packets': '7',
      'Acct-Input-Octets': '5',
      'Acct-Input-Gigawords': '2',
      'Acct-Output-Packets': '8',
      'Acct-Output-Octets': '900',
      'Acct-Terminate-Cause': 'Admin-Reset',
    });
    await until('the ledger to be empty', () => bed.ledger.records.size === 0);
  });

  it('ends sessions at their timeouts', async () => {
    const bed = await start();
    const [limited, idle] = [await up(bed, 'limited'), await up(bed, 'idle', 'x', bed.host(2))];
    expect(
      bed.plane.specs.map(({ upstream, downstream }) => [upstream.pir, downstream.pir]),
    ).toEqual([
      [1000, 5000],
      [100, 300],
    ]);
    bed.plane.count(idle, [1, 1, 0, 0]);
    await bed.pass(100, 10);
    expect(await recordOf(idle, 'Stop')).toMatchObject({
      'Acct-Terminate-Cause': 'Idle-Timeout',
      'Acct-Session-Time': '50',
      'User-Name': 'renamed',
    });
    expect(await recordOf(limited, 'Stop')).toMatchObject({
      'Acct-Terminate-Cause': 'Session-Timeout',
      'Acct-Session-Time': '100',
    });
  });

  it('loses no Stop to a dead server and a restart, and sends the Start before it', async () => {
    const bed = await start({ radius: { server: [{ ...MAIN, 'accounting-port': 1900 }] } });
    const id = await up(bed, 'bob');
    bed.plane.count(id, [1, 42, 0, 0]);
    await ask('disconnect', 'User-Name = bob');
    await until('the Stop to be owed', () => bed.state['unsent-stops'] === 1);
    bed.clock.advance(90_000);
    await bed.restart({ radius: { server: [MAIN] } });
    expect(await recordOf(id, 'Stop')).toMatchObject({
      'Acct-Input-Octets': '42',
      'Acct-Delay-Time': '90',
      'Acct-Session-Time': '0',
    });
    expect(
      radius.records({ 'Acct-Session-Id': id }).map((each) => each['Acct-Status-Type']),
    ).toEqual(['Start', 'Stop']);
  });

  it('fails over from a server that is silent or cannot sign, and asks it no more', async () => {
    await answerAt(1822, () => Buffer.alloc(16));
    const servers = [serverAt('silent', 1832), serverAt('forger', 1822)];
    const bed = await start({ radius: { server: servers, timeout: 100, attempts: 2 } });
    expect(await bed.host(1).dial('bob', 'x')).toBe(false);
    expect(bed.group['last-failure']).toBe('bob: No RADIUS server answered.');
    expect(
      bed.notifications('radius-server-status').map(({ name, status }) => [name, status]),
    ).toEqual([
      ['silent', 'dead'],
      ['forger', 'dead'],
    ]);

    bed.configure({
      group: { authentication: 'radius', accounting: false },
      radius: { server: [...servers, MAIN] },
    });
    await up(bed, 'bob');
    expect(bed.server.summary.servers.get('silent')).toMatchObject({
      requests: '2',
      timeouts: '2',
    });
    await until(
      'the forgeries',
      () => bed.server.summary.servers.get('forger')!['bad-responses'] !== '0',
    );
  });

  it('goes on to the next server within one sign-on', async () => {
    const bed = await start({
      radius: { server: [serverAt('silent', 1832), MAIN], timeout: 100, attempts: 10 },
    });
    const host = bed.host(1);
    // A busy machine may make the good server look silent too, once.
    await until('a sign-on', () => host.dial('bob', 'x'));
    await recordOf(bed.plane.specs[0]!.id, 'Start');
    expect(bed.server.summary.servers.get('silent')).toMatchObject({
      authentication: 'dead',
      accounting: 'dead',
    });
  });

  it('can insist on a Message-Authenticator', async () => {
    const bed = await start({
      radius: { server: [{ ...MAIN, 'require-message-authenticator': true }] },
    });
    await up(bed, 'signed');
    bed.configure({
      radius: {
        server: [serverAt('plain', 1842, { 'require-message-authenticator': true })],
        timeout: 100,
        attempts: 1,
      },
    });
    await answerAt(1842, (header) => createHash('md5').update(header).update(SECRET).digest());
    expect(await bed.host(2).dial('bob', 'x')).toBe(false);
    bed.configure({ radius: { server: [serverAt('plain', 1842)] } });
    expect(await bed.host(2).dial('bob', 'x')).toBe(true);
  });

  it('changes rates and times on request, and keeps the change', async () => {
    const bed = await start();
    const id = await up(bed, 'limited');
    const rates = () => [bed.plane.specs[0]!.upstream.pir, bed.plane.specs[0]!.downstream.pir];
    const reply = await ask(
      'coa',
      'User-Name = limited, WISPr-Bandwidth-Max-Up = 64000, Proxy-State = 0xab, Message-Authenticator = 0x00',
    );
    expect([reply, rates()]).toMatchObject([
      { Answer: 'CoA-ACK', 'Proxy-State': '0xab' },
      [64, 5000],
    ]);
    await bed.pass(50);
    await ask(
      'coa',
      'Calling-Station-Id = "02-00-00-00-00-01", Filter-Id = gold, Session-Timeout = 200',
    );
    await bed.restart({ radius: { server: [MAIN] } });
    expect(rates()).toEqual([2000, 8000]);
    await bed.pass(200);
    expect((await recordOf(id, 'Stop'))['Acct-Session-Time']).toBe('250');
  });

  it('refuses a request that it cannot carry out whole, and ignores one that it cannot trust', async () => {
    const bed = await start();
    await up(bed, 'bob');
    const second = await up(bed, 'bob', 'x', bed.host(2));
    const { specs } = bed.plane;
    const refusals = {
      'User-Name = nobody, Filter-Id = gold': 'Session-Context-Not-Found',
      'User-Name = bob, Framed-IP-Address = 10.0.0.1, Filter-Id = gold':
        'Session-Context-Not-Found',
      'Framed-IP-Address = 255.255.255.254, Filter-Id = gold': 'Session-Context-Not-Found',
      'User-Name = bob, Filter-Id = "99999999999999/0"': 'Invalid-Request',
      'Filter-Id = gold': 'Missing-Attribute',
      'User-Name = bob, Filter-Id = platinum': 'Invalid-Request',
      'User-Name = bob, Filter-Id = gold, Framed-MTU = 1000': 'Unsupported-Attribute',
      'User-Name = bob, Filter-Id = gold, NAS-Identifier = other': 'NAS-Identification-Mismatch',
    };
    const replies = await Promise.all(Object.keys(refusals).map((each) => ask('coa', each)));
    expect(replies).toMatchObject(
      Object.values(refusals).map((cause) => ({ Answer: 'CoA-NAK', 'Error-Cause': cause })),
    );
    bed.plane.refuse = ({ id, upstream }) => (id === second && upstream.pir ? 'No.' : null);
    expect((await ask('coa', 'User-Name = bob, Filter-Id = gold'))['Error-Cause']).toBe(
      'Resources-Unavailable',
    );

    await Promise.all([
      ask('disconnect', 'User-Name = bob', { secret: 'guess', waits: false }),
      ask('disconnect', 'User-Name = bob, Event-Timestamp = 1000', { waits: false }),
    ]);
    await until('both to be counted', () => bed.state['refused-dynamic-requests'] === '2');
    expect(bed.plane.specs).toEqual(specs);
  });
});
