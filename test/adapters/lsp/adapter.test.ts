import { afterAll, beforeAll, expect, it } from 'vitest';
import { encodeLabelled } from '../../../adapters/system/mpls/packet.js';
import { BFD_PATH, keyChainConfig, keyEntry } from '../../rig/bfd.js';
import { Device, DEVICE_NEEDS, errorOf } from '../../rig/device.js';
import { egressSessions, ingressSessions, mplsConfig, statesOf } from '../../rig/lsp.js';
import { Rig } from '../../rig/rig.js';
import { dissect } from '../../rig/tshark.js';
import { Wire, WIRE_NEEDS } from '../../rig/wire.js';
import { hex } from '../../support/bytes.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';

const [A, B, A6, B6] = ['192.0.2.1', '192.0.2.2', '2001:db8::1', '2001:db8::2'];
const [POPPED, POPPED6, LABELLED6] = ['198.51.100.0/24', '2001:db8:1::/48', '2001:db8:2::/48'];
const TERMS = {
  'min-interval': 300_000,
  'local-multiplier': 100,
  authentication: { 'key-chain': 'k' },
};
const KEYS = keyChainConfig('k', keyEntry('secret'));
const MAC = '02:00:00:00:00:02';

describeNeeding([...DEVICE_NEEDS, ...WIRE_NEEDS, program('tshark')], 'the LSP adapter', () => {
  const rig = new Rig();
  let a: Device, b: Device, wire: Wire;

  beforeAll(async () => {
    const [near, far] = await Promise.all([rig.namespace(), rig.namespace()]);
    await rig.connect(
      { in: near, name: 'eth0', addresses: [`${A}/24`, `${A6}/64`] },
      { in: far, name: 'eth0', mac: MAC, addresses: [`${B}/24`, `${B6}/64`] },
    );
    [a, b, wire] = await Promise.all([
      Device.start(rig, near, 'bfd,lsp,sbfd'),
      Device.start(rig, far, 'lsp,sbfd'),
      Wire.open(near, 'eth0'),
    ]);
    const egress = [
      { fec: POPPED, label: 3 },
      { fec: POPPED6, label: 3 },
      { fec: LABELLED6, label: 600 },
    ];
    const ingress = [
      { fec: POPPED, 'next-hop': B, 'source-addr': A, 'fec-type': 'bgp' },
      { fec: POPPED6, 'next-hop': B6, 'source-addr': A6, 'fec-type': 'generic' },
      { fec: LABELLED6, 'next-hop': B, 'source-addr': A6, label: [2, 600] },
    ];
    const groups = ingress.map(({ fec }) => ({ 'mpls-fec': fec, ...TERMS }));
    await b.merge({
      ...{ ...KEYS, ...mplsConfig({ egress: { enabled: true, ...TERMS } }) },
      'yangway-lsp:lsps': { egress },
      'yangway-sbfd:sbfd': { reflector: { discriminator: [{ value: 42 }] } },
    });
    await a.merge({ ...KEYS, ...mplsConfig({ groups }), 'yangway-lsp:lsps': { ingress } });
  });
  afterAll(() => rig.close());

  it('runs authenticated sessions over IPv6, and after penultimate hop popping', async () => {
    await expect.poll(async () => statesOf(await egressSessions(b))).toBe('up,up,up');
    await expect
      .poll(() => a.get(`${BFD_PATH}/summary`))
      .toMatchObject({ 'number-of-sessions-up': 3 });
    await expect
      .poll(() => ingressSessions(a, LABELLED6))
      .toMatchObject([
        {
          'session-running': { 'remote-authentication-type': 'keyed-sha1' },
          'yangway-lsp:lsp-ping': { 'return-code': 3, responder: B6 },
        },
      ]);
  });

  it('sends S-BFD probes with a label stack', async () => {
    const check = async (address: string, label: number, timeout: number) => {
      const input = { 'dest-addr': address, 'remote-discriminator': 42, label: [label], timeout };
      const path = 'operations/yangway-sbfd:continuity-check';
      return (await a.curl('POST', path, { 'yangway-sbfd:input': input })).text;
    };
    expect(await check(B6, 600, 5000)).toContain('"up"');
    expect(await check(B, 601, 50)).toContain('"no-response"');
    const initiator = { name: 'lsp', 'dest-addr': B, 'remote-discriminator': 42, label: [600] };
    await a.merge({ 'yangway-sbfd:sbfd': { initiator: [initiator] } });
    await expect
      .poll(() => a.get('yangway-sbfd:sbfd/initiator=lsp/session-running'))
      .toMatchObject({ 'local-state': 'up' });
  });

  it('counts sessions and initiators in its metrics', async () => {
    const metrics = async (device: Device) => (await device.curl('GET', '../metrics')).text;
    await expect.poll(() => metrics(a)).toContain('lsp_sessions{role="ingress",state="up"} 3\n');
    await expect.poll(() => metrics(a)).toContain('sbfd_initiators{state="up"} 1\n');
    await expect.poll(() => metrics(b)).toContain('lsp_sessions{role="egress",state="up"} 3\n');
  });

  it('answers both TLVs as malformed, with Router Alert if asked', async () => {
    const payload = hex(`0001 0001 01 03 0000 ${'0'.repeat(48)}
      0001 000c 0001 0005 c6336400 18000000  000f 0004 0000002a  7bfc 000c 01000000 00000001 0000002a`);
    for (const [source, destination] of [
      [A, '127.0.0.1'],
      [A6, '::ffff:7f00:1'],
    ]) {
      const udp = { source, destination, sourcePort: 4000, destinationPort: 3503, payload };
      const ethernet = hex(`${MAC.replaceAll(':', '')} 020000000001 8847`);
      wire.send(
        Buffer.concat([ethernet, encodeLabelled({ ...udp, labels: [600], labelTtl: 255 })]),
      );
    }
    await expect
      .poll(() => b.get('yangway-lsp:lsps/ping/statistics'))
      .toMatchObject({ malformed: '2' });
    const isReply = ({ bytes }: { bytes: Buffer }) => bytes.includes(hex('0daf 0fa0'));
    await expect.poll(() => wire.frames.filter(isReply).length).toBeGreaterThanOrEqual(2);
  });

  it('sends what tshark decodes', async () => {
    const fields = [
      ...['mpls.label', 'mpls_echo.tlv.fec.type', 'mpls_echo.return_code', 'ip.opt.ra'],
      ...['ipv6.opt.router_alert', 'bfd.flags.d', '_ws.malformed'],
    ];
    const rows = await dissect(rig, wire.frames, { filter: 'udp && !icmp && !icmpv6', fields });
    expect(rows.map((row) => Object.values(row).join('|'))).toEqual(
      expect.arrayContaining([
        ...['|12|0|0|||', '|15|0||69||', '2,600|2|0||69||', '||3||||'],
        ...['||1|0|||', '||1||69||', '2,600|||||0|', '600|||||1|'],
      ]),
    );
    expect(rows.filter((row) => row['_ws.malformed'])).toEqual([]);
  });

  it.each([
    [{ 'min-interval': 50 }, /microseconds/],
    [{ 'yangway-lsp:instance': [{ id: 1, 'dest-addr': B }] }, /must be in 127.0.0.0\/8/],
    [{ 'yangway-lsp:instance': [{ id: 1, 'entropy-label': 99 }] }, /needs a label/],
  ])('refuses %j', async (more, message) => {
    const reply = await a.tryMerge(mplsConfig({ groups: [{ 'mpls-fec': POPPED, ...more }] }));
    expect(errorOf(reply)['error-message']).toMatch(message);
  });

  it("removes both ends with the ingress's FEC, and with the ingress", async () => {
    await a.delete(`yangway-lsp:lsps/ingress=${encodeURIComponent(POPPED)}`);
    expect(await ingressSessions(a, POPPED)).toEqual([]);
    await expect.poll(async () => statesOf(await egressSessions(b))).toBe('up,up');
    await a.agent.stop();
    await expect.poll(() => egressSessions(b)).toEqual([]);
  });
});
