import { afterAll, beforeAll, expect, it } from 'vitest';
import { bfdConfig, bfdSessions, keyChainConfig, keyEntry } from '../../rig/bfd.js';
import { Device, DEVICE_NEEDS, errorOf, interfacesConfig, NCCLIENT } from '../../rig/device.js';
import { Rig } from '../../rig/rig.js';
import { dissect } from '../../rig/tshark.js';
import { Wire, WIRE_NEEDS } from '../../rig/wire.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';

const [A, B] = ['192.0.2.1', '192.0.2.2'];
const chain = (algorithm: string) => keyChainConfig('lan', keyEntry('k', algorithm));
function session(peer: string, interval: number, meticulous = true) {
  const optimized = { 'yangway-bfd-optimized-auth:optimized': { interval } };
  const authentication = { 'key-chain': 'lan', meticulous, ...optimized };
  const timers = { 'min-interval': 20_000, 'local-multiplier': 25 };
  return bfdConfig({
    sessions: [{ interface: 'eth0', 'dest-addr': peer, ...timers, authentication }],
  });
}
const NEEDS = [...DEVICE_NEEDS, ...WIRE_NEEDS, NCCLIENT, program('tshark')];

describeNeeding(NEEDS, 'optimized authentication between agents', () => {
  const rig = new Rig();
  let a: Device, b: Device, wire: Wire;

  beforeAll(async () => {
    const [near, far] = await Promise.all([rig.namespace(), rig.namespace()]);
    await rig.connect(
      { in: near, name: 'eth0', addresses: [`${A}/24`] },
      { in: far, name: 'eth0', addresses: [`${B}/24`] },
    );
    [a, b, wire] = await Promise.all([
      Device.start(rig, near, 'bfd'),
      Device.start(rig, far, 'bfd'),
      Wire.open(near, 'eth0'),
    ]);
    const base = { ...interfacesConfig('eth0'), ...chain('sha-1') };
    await Promise.all([
      a.merge({ ...base, ...session(B, 1) }),
      b.merge({ ...base, ...session(A, 1) }),
    ]);
  });
  afterAll(() => rig.close());

  it('comes Up and sends NULL packets, as the counters and tshark agree', async () => {
    const some = expect.stringMatching(/^[1-9]/);
    await expect
      .poll(async () => (await bfdSessions(a))[B])
      .toMatchObject({
        'session-running': {
          'local-state': 'up',
          'remote-authentication-type': 'meticulous-keyed-sha1',
        },
        'yangway-bfd-optimized-auth:optimized-authentication': {
          ...{ 'send-null-count': some, 'send-authenticated-count': some },
          ...{ 'receive-null-count': some, 'receive-authenticated-count': some },
        },
      });
    await wire.close();
    const fields = ['bfd.auth.type', 'bfd.auth.len', 'bfd.auth.key', 'bfd.sta'] as const;
    const rows = await dissect(rig, wire.frames, { filter: 'bfd && !icmp', fields });
    const kinds = new Set(rows.map((row) => Object.values(row).join(' ')));
    expect([...kinds].filter((kind) => !kind.startsWith('5 28 1 '))).toEqual(['6 8 0 0x03']);
  });

  it('refuses keying that has no sequence number for each packet', async () => {
    const refusal = async (config: object) => errorOf(await a.tryMerge(config))['error-message'];
    expect(await refusal(session(B, 1, false))).toMatch(/needs meticulous/);
    expect(await refusal(chain('cleartext'))).toMatch(/cannot use a cleartext key/);
  });

  it('notifies that a peer has stopped authenticating', async () => {
    const client = await a.ncclient();
    await client.subscribe();
    await b.merge(session(A, 3600));
    await expect
      .poll(() =>
        client.notifications.find((xml) => xml.includes('>true</authentication-overdue>')),
      )
      .toContain('<new-state>down<');
  });
});
