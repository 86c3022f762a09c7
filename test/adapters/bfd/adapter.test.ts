import { existsSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  BFD_PATH,
  bfdConfig,
  bfdSessions,
  bfdStates,
  GROUPS_PATH,
  keyChainConfig,
  keyEntry,
  SESSIONS_PATH,
} from '../../rig/bfd.js';
import { cut } from '../../rig/cut.js';
import { Device, DEVICE_NEEDS, errorOf, interfacesConfig, NCCLIENT } from '../../rig/device.js';
import { enginePid, whileStopped } from '../../rig/engine.js';
import { holdPort } from '../../rig/hold-port.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig } from '../../rig/rig.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { PYTHON } from '../../support/needs.js';

const [A, B] = ['192.0.2.1', '192.0.2.2'];
const SECRET = 'tell nobody';
const session = (peer: string, more = {}) => ({
  ...{ interface: 'eth0', 'dest-addr': peer, 'min-interval': 100_000, 'local-multiplier': 100 },
  ...more,
});
const KEY = keyEntry(SECRET);

/** Sends the rest of its arguments, each `ttl:hex`, to port 3784 of the first, from a low port. */
const SENDER = `
import socket, sys
s = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
s.bind(('', 1234))
for ttl, data in (each.split(':') for each in sys.argv[2:]):
    s.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, int(ttl))
    s.sendto(bytes.fromhex(data), (sys.argv[1], 3784))`;

describeNeeding([...DEVICE_NEEDS, NCCLIENT], 'the BFD adapter', () => {
  const rig = new Rig();
  let near: Namespace, far: Namespace, a: Device, b: Device;
  const running = async (device: Device, peer: string) =>
    (await bfdSessions(device))[peer]?.['session-running'];
  const untilUp = async () => {
    await expect.poll(() => running(a, B)).toMatchObject({ 'local-state': 'up' });
    await expect.poll(() => running(b, A)).toMatchObject({ 'local-state': 'up' });
  };
  const udpPorts = () => near.run(['ss', '-Huan']);
  const TOLD_ADMIN_DOWN = { 'local-state': 'down', 'remote-diagnostic': 'admin-down' };

  beforeAll(async () => {
    [near, far] = await Promise.all([rig.namespace(), rig.namespace()]);
    await rig.connect(
      { in: near, name: 'eth0', addresses: [`${A}/24`] },
      { in: far, name: 'eth0', addresses: [`${B}/24`] },
    );
    [a, b] = await Promise.all([Device.start(rig, near, 'bfd'), Device.start(rig, far, 'bfd')]);
    await Promise.all([a, b].map((each) => each.merge(interfacesConfig('eth0', 'late0'))));
  });
  afterAll(() => rig.close());

  it('starts no process and opens no port until there is a session', async () => {
    await a.merge(bfdConfig({}));
    expect(await a.get(`${BFD_PATH}/summary`)).toMatchObject({ 'number-of-sessions': 0 });
    expect(enginePid(a.agent.pid)).toBeUndefined();
    expect(await udpPorts()).toBe('');
  });

  it('refuses a session with an address of its own interface', async () => {
    const error = errorOf(await a.tryMerge(bfdConfig({ sessions: [session(A)] })));
    expect(error['error-message']).toBe(`${A} is a local address of eth0, and cannot be the peer.`);
  });

  it('refuses a session while another program has the port, and says so', async () => {
    const release = await holdPort(near, 3784);
    const error = errorOf(await a.tryMerge(bfdConfig({ sessions: [session(B)] })));
    expect(error['error-message']).toMatch(/port 3784: address already in use/);
    await release();
    expect(await bfdStates(a)).toEqual({});
  });

  it('counts and drops bad packets, and takes a good one from any source port', async () => {
    await a.merge(bfdConfig({ sessions: [session(B)] }));
    const rest = '00000000000f4240000f424000000000';
    const down = `2040ff1800000007${rest}`;
    const packets = [`254:${down}`, '255:2040', `255:4040ff1800000007${rest}`, `255:${down}`];
    await far.run([PYTHON, '-ISc', SENDER, A, ...packets]);
    await expect
      .poll(async () => (await bfdSessions(a))[B])
      .toMatchObject({
        'remote-discriminator': 7,
        'session-running': { 'local-state': 'init' },
        'session-statistics': { 'receive-packet-count': '2', 'receive-invalid-packet-count': '1' },
      });
    expect(await a.get(`${BFD_PATH}/yangway-bfd:dropped-packets`)).toEqual({
      'bad-ttl': '1',
      'bad-length': '1',
      'bad-version': '1',
    });
  });

  it('reports the session with another agent', async () => {
    await b.merge(bfdConfig({ sessions: [session(A, { 'min-interval': 200_000 })] }));
    await untilUp();
    const theirs = (await bfdSessions(b))[A];
    expect(await a.get(`${SESSIONS_PATH}/session?limit=1&sort-by=dest-addr`)).toMatchObject([
      { 'dest-addr': B, 'session-running': { 'local-state': 'up' } },
    ]);
    await expect
      .poll(() => a.get(`${SESSIONS_PATH}/session=eth0,${B}`))
      .toMatchObject([
        {
          'path-type': 'ietf-bfd-types:path-ip-sh',
          'remote-discriminator': theirs['local-discriminator'],
          'dest-port': 3784,
          'yangway-bfd:client': ['configuration'],
          'session-running': {
            'detection-mode': 'async-without-echo',
            'negotiated-tx-interval': 200_000,
            'detection-time': 20_000_000,
          },
        },
      ]);
    expect(await a.get(`${BFD_PATH}/summary`)).toMatchObject({ 'number-of-sessions-up': 1 });
  });

  it('runs a session once its interface appears, and disturbs no other', async () => {
    const late = (peer: string) => bfdConfig({ sessions: [session(peer, { interface: 'late0' })] });
    await Promise.all([a.merge(late('10.0.0.2')), b.merge(late('10.0.0.1'))]);
    expect(await bfdStates(a)).toEqual({ [B]: 'up' });
    await rig.connect(
      { in: near, name: 'late0', addresses: ['10.0.0.1/24'] },
      { in: far, name: 'late0', addresses: ['10.0.0.2/24'] },
    );
    await expect.poll(() => bfdStates(a)).toEqual({ [B]: 'up', '10.0.0.2': 'up' });

    await a.delete(`${SESSIONS_PATH}/session=late0,10.0.0.2`);
    await expect.poll(() => running(b, '10.0.0.1')).toMatchObject(TOLD_ADMIN_DOWN);
    expect((await bfdSessions(a))[B]['session-statistics']).toMatchObject({ 'down-count': 0 });
  });

  it("drops a packet that has a session's discriminator but comes by another link", async () => {
    const yours = (await bfdSessions(a))[B]['local-discriminator']!.toString(16).padStart(8, '0');
    const down = `255:2040ff1800000007${yours}000f4240000f424000000000`;
    await far.run([PYTHON, '-ISc', SENDER, '10.0.0.1', down]);
    await expect
      .poll(() => a.get(`${BFD_PATH}/yangway-bfd:dropped-packets`))
      .toMatchObject({ 'wrong-path': '1' });
    expect((await bfdSessions(a))[B]['session-statistics']).toMatchObject({ 'down-count': 0 });
  });

  it('runs a multihop session passively, on demand and in AdminDown, and notifies', async () => {
    const client = await a.ncclient();
    await client.subscribe();
    const [ours, theirs] = ['10.0.0.1', '10.0.0.2'];
    const group = (source: string, peer: string, more = {}) =>
      bfdConfig({
        groups: [
          {
            ...session(peer, { interface: undefined, ...more }),
            'source-addr': source,
            'rx-ttl': 255,
          },
        ],
      });
    await b.delete(`${SESSIONS_PATH}/session=late0,${ours}`);
    await a.merge(group(ours, theirs, { 'yangway-bfd:passive': true, 'demand-enabled': true }));
    expect((await bfdSessions(a))[theirs]['session-statistics']).toMatchObject({
      'send-packet-count': '0',
    });
    await b.merge(group(theirs, ours));
    await expect
      .poll(() => running(a, theirs))
      .toMatchObject({ 'local-state': 'up', 'detection-mode': 'demand-without-echo' });
    await a.merge(group(ours, theirs, { 'admin-down': true }));
    await expect.poll(() => running(b, ours)).toMatchObject(TOLD_ADMIN_DOWN);
    await expect
      .poll(() => client.notifications)
      .toContainEqual(expect.stringMatching(/<multihop-notification.*>adminDown<.*10\.0\.0\.2</s));
    await client.close();
    await Promise.all([a.delete(GROUPS_PATH), b.delete(GROUPS_PATH)]);
    // Its goodbye keeps the port for a while.
    await expect.poll(udpPorts).not.toContain(':4784 ');
  });

  describe('refuses', () => {
    it.each([
      [session('224.0.0.5'), /224.0.0.5 is not a unicast/],
      [session('fe80::2%eth0'), /without a zone/],
      [session('2001:db8::2', { 'source-addr': A }), /different address families/],
      [session(B, { 'min-interval': 50 }), /in microseconds, and the shortest is 1000/],
      [session(B, { authentication: {} }), /needs a key-chain/],
    ])('%j', async (entry, message) => {
      const error = errorOf(await a.tryMerge(bfdConfig({ sessions: [entry] })));
      expect(error['error-message']).toMatch(message);
      expect(error['error-path']).toContain(`[dest-addr='${entry['dest-addr']}']`);
    });

    it.each([
      [undefined, /needs a key/],
      [{ ...KEY, 'key-id': '256' }, /at most 255/],
      [{ ...KEY, 'crypto-algorithm': 'hmac-sha-1' }, /not an HMAC/],
      [{ ...KEY, 'key-string': {} }, /no key-string/],
      [{ ...KEY, 'key-string': { keystring: SECRET.repeat(2) } }, /at most 20 octets/],
      [{ ...KEY, lifetime: { 'send-accept-lifetime': { duration: 5 } } }, /needs a start/],
    ])('the key %j', async (key, message) => {
      const sessions = [session(B, { authentication: { 'key-chain': 'bad' } })];
      const reply = await a.tryMerge({ ...keyChainConfig('bad', key), ...bfdConfig({ sessions }) });
      expect(errorOf(reply)['error-message']).toMatch(message);
      expect(reply.text).not.toContain(SECRET);
    });

    it('a second instance', async () => {
      const error = errorOf(await a.tryMerge(bfdConfig({}, 'second')));
      expect(error['error-message']).toMatch(/only one instance/);
    });
  });

  it("authenticates with an interface's key chain, which only an administrator can read", async () => {
    const authentication = { 'key-chain': 'lan', meticulous: true };
    const hex = {
      'hexadecimal-string': Buffer.from(SECRET).toString('hex').replace(/..\B/g, '$&:'),
    };
    await a.merge({
      ...keyChainConfig('lan', KEY),
      ...bfdConfig({ interfaces: [{ interface: 'eth0', authentication }] }),
    });
    await b.merge({
      ...keyChainConfig('lan', { ...KEY, 'key-string': hex }),
      ...bfdConfig({ sessions: [{ interface: 'eth0', 'dest-addr': A, authentication }] }),
    });
    await expect
      .poll(() => running(a, B))
      .toMatchObject({
        'local-state': 'up',
        'remote-authentication-type': 'meticulous-keyed-sha1',
      });

    const lastKey = await a.curl('DELETE', 'data/ietf-key-chain:key-chains/key-chain=lan/key=1');
    expect(errorOf(lastKey)['error-message']).toMatch(/needs a key/);

    await a.agent.addUser('guest');
    const { password, restconfPort, certificateFile } = a.agent;
    const seen = await near.run([
      ...['curl', '-qsS', '--noproxy', '*', '--cacert', certificateFile, '-u', `guest:${password}`],
      `https://127.0.0.1:${restconfPort}/restconf/data/ietf-key-chain:key-chains`,
    ]);
    expect(seen).toMatch(/last-modified-timestamp[^]*send-lifetime-active\W+true/);
    expect(seen + a.agent.log()).not.toContain(SECRET);
  });

  it('leaves no session behind when a commit that also removes a key chain fails', async () => {
    await a.merge(keyChainConfig('spare', KEY));
    const release = await holdPort(near, 4784);
    const groups = [{ 'source-addr': A, 'dest-addr': '192.0.2.8', 'rx-ttl': 1 }];
    const config = await a.curl('GET', 'data?content=config');
    const data = JSON.parse(config.text)['ietf-restconf:data'];
    const [{ 'ietf-bfd:bfd': bfd }] =
      data['ietf-routing:routing']['control-plane-protocols']['control-plane-protocol'];
    bfd['ietf-bfd-ip-sh:ip-sh'].sessions.session.push(session('192.0.2.7'));
    bfd['ietf-bfd-ip-mh:ip-mh'] = { 'session-groups': { 'session-group': groups } };
    data['ietf-key-chain:key-chains'] = keyChainConfig('lan', KEY)['ietf-key-chain:key-chains'];
    const reply = await a.curl('PUT', 'data', { 'ietf-restconf:data': data });
    await release();
    expect(errorOf(reply)['error-message']).toMatch(/port 4784: address already in use/);
    expect(await a.get(`${BFD_PATH}/summary`)).toMatchObject({ 'number-of-sessions': 1 });
  });

  it('gives a new engine its configuration when the old one is killed', async () => {
    // The peer takes a new sequence number only after twice the detection time.
    const unauthenticated = `${SESSIONS_PATH}/session=eth0,${A}/authentication`;
    await a.delete(`${BFD_PATH}/ietf-bfd-ip-sh:ip-sh/interfaces=eth0`);
    await b.delete(unauthenticated);
    const before = (await bfdSessions(a))[B]['local-discriminator'];
    process.kill(enginePid(a.agent.pid)!, 'SIGKILL');
    await expect
      .poll(async () => (await bfdSessions(b))[A]['remote-discriminator'])
      .not.toBe(before);
    await untilUp();
    expect(a.agent.log()).toContain('the engine process has died');
  });

  it('logs when a session went down, if the agent hears of it late', async () => {
    const multiplier = (count: number) =>
      b.merge(bfdConfig({ sessions: [session(A, { 'local-multiplier': count })] }));
    const logged = a.agent.log().length;
    await multiplier(10);
    await expect.poll(async () => (await bfdSessions(a))[B]['remote-multiplier']).toBe(10);
    await whileStopped(a.agent.pid, async () => {
      const mend = await cut(far, 'eth0');
      const cutAt = Date.now();
      // The detection time, and more than the second after which a line is dated.
      await expect.poll(() => Date.now() - cutAt).toBeGreaterThan(4000);
      await mend();
    });
    await expect.poll(() => a.agent.log().slice(logged)).toMatch(/"happenedAt".*has gone down/);
    await multiplier(100);
    await untilUp();
  });

  it.each(['SIGTERM', 'SIGKILL'] as const)(
    'tells the peer AdminDown and frees its ports when the agent gets %s',
    async (signal) => {
      const engine = enginePid(a.agent.pid)!;
      expect(await udpPorts()).toContain(':3784');
      await a.agent.kill(signal);
      await expect.poll(() => running(b, A)).toMatchObject(TOLD_ADMIN_DOWN);
      await expect.poll(udpPorts).toBe('');
      await expect.poll(() => existsSync(`/proc/${engine}/exe`)).toBe(false);
      await a.agent.start();
      await untilUp();
    },
  );
});
