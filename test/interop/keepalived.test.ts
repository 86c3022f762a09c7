import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { KEEPALIVED, Keepalived, type KeepalivedGroup } from '../rig/keepalived.js';
import { Pinger } from '../rig/pinger.js';
import { Rig } from '../rig/rig.js';
import { group, VRRP_NEEDS, VrrpLan, VrrpRouter, withBfd } from '../rig/vrrp.js';
import { describeNeeding } from '../support/describe-needing.js';

const V4 = { vrid: 4, addresses: ['192.0.2.254'] };
const V6 = { vrid: 6, addresses: ['fe80::254', '2001:db8::254'] };
const QUICK = { 'accept-mode': true, 'advertise-interval-centi-sec': 20 };

describeNeeding([...VRRP_NEEDS, KEEPALIVED], 'VRRP with keepalived', () => {
  const [suiteRig, rig] = [new Rig(), new Rig()];
  let lan: VrrpLan;
  let ours: VrrpRouter;
  beforeAll(async () => {
    lan = await VrrpLan.create(suiteRig, 2);
    ours = await VrrpRouter.start(suiteRig, lan.station(1));
  });
  afterEach(async () => {
    await rig.close();
    await ours.clear();
    await lan.host.ip('neigh flush all');
  });
  afterAll(() => suiteRig.close());

  const keepalived = (...groups: KeepalivedGroup[]) =>
    Keepalived.start(rig, lan.station(2), groups);

  function ping(...addresses: string[]) {
    const pingers = addresses.map((address) => new Pinger(lan.host, [address], 20));
    for (const pinger of pingers) rig.defer(() => pinger.stop());
    return () => Promise.all(pingers.map((pinger) => pinger.outages()));
  }

  it.each([
    ['yangway', 'use_vmac'],
    ['keepalived', 'use_vmac'],
    ['yangway', ''],
  ])('fails IPv4 and IPv6 over from %s and back (keepalived: "%s")', async (first, options) => {
    const weLead = first === 'yangway';
    const priority = weLead ? 200 : 100;
    await ours.configure(
      ...[V4, V6].map((g) => group(g.vrid, g.addresses, { ...QUICK, priority })),
    );
    const theirs = await keepalived(
      ...[V4, V6].map((each) => ({ ...each, priority: 150, interval: 0.2, options })),
    );
    const theirStates = () => [theirs.state(4), theirs.state(6)];
    async function settled() {
      if (weLead) await Promise.all([ours.becomes('master'), ours.becomes('master', 'ipv6')]);
      else await Promise.all([ours.follows('192.0.2.2'), ours.follows('fe80::2', 'ipv6')]);
      await expect.poll(theirStates).toEqual(weLead ? ['backup', 'backup'] : ['master', 'master']);
    }
    await settled();
    const answered = ping('192.0.2.254', '2001:db8::254');
    await answered();

    const mend = await lan.cut(weLead ? 1 : 2);
    await answered();
    await Promise.all([ours.becomes('master'), ours.becomes('master', 'ipv6')]);
    await expect.poll(theirStates).toEqual(['master', 'master']);
    await mend();
    await settled();
    await answered();

    if (weLead) {
      await expect.poll(() => lan.neighbour('192.0.2.254')).toBe('00:00:5e:00:01:04');
      await expect.poll(() => lan.neighbour('2001:db8::254')).toBe('00:00:5e:00:02:06');
    }
    const clean = { statistics: { 'address-list-errors': '0', 'interval-errors': '0' } };
    expect([await ours.group(4), await ours.group(6, 'ipv6')]).toMatchObject([clean, clean]);
    expect(theirs.log).not.toMatch(/invalid|mismatch|wrong/i);
  });

  it('speaks version 2, and each side hands over with priority 0', async () => {
    const theirs = await keepalived({ ...V4, version: 2, priority: 253, options: 'state MASTER' });
    await ours.configure(group(4, V4.addresses, { version: 'ietf-vrrp:vrrp-v2', priority: 252 }));
    await ours.follows('192.0.2.2');
    await ours.configure({ vrid: 4, priority: 254 });
    await expect.poll(() => theirs.history(4).slice(-2)).toEqual(['master', 'backup']);
    await ours.configure({ vrid: 4, priority: 1 });
    await ours.follows('192.0.2.2');
    await theirs.daemon.stop();
    const [state] = await ours.becomes('master');
    expect(state?.statistics).toMatchObject({ 'priority-zero-pkts-rcvd': '1' });
  });

  it("reports keepalived's checksum when set to RFC 9568's, which keepalived discards", async () => {
    const theirs = await keepalived({ ...V4, priority: 150, interval: 0.2 });
    const checksum = { 'yangway-vrrp:checksum': { send: 'rfc9568' } };
    await ours.configure(group(4, V4.addresses, { ...QUICK, ...checksum }));
    const [state] = await ours.follows('192.0.2.2');
    expect(state?.['yangway-vrrp:checksum']?.mismatch).toEqual({
      peer: '192.0.2.2',
      form: 'pseudo-header',
    });
    await expect.poll(() => ours.device.agent.log()).toContain('the other form of checksum');
    await ours.configure({ vrid: 4, priority: 200 });
    await expect.poll(() => theirs.log).toMatch(/Invalid VRRPv3 checksum/);
  });

  it.each(['point-to-point', 'multipoint'] as const)(
    'has keepalived as the last resort beside %s BFD',
    async (kind) => {
      const theirs = await keepalived({ ...V4, priority: 50, interval: 0.2 });
      await expect.poll(() => theirs.state(4)).toBe('master');
      const members = { ...QUICK, ...withBfd(kind, 100), preempt: { enabled: false } };
      await ours.configure(group(4, V4.addresses, members));
      await ours.follows('192.0.2.2');
      await ours.configure({ vrid: 4, preempt: { enabled: true } });
      await expect.poll(() => theirs.state(4)).toBe('backup');
      const answered = ping('192.0.2.254');
      await answered();
      const mend = await lan.cut(1);
      await answered();
      await mend();
      await expect.poll(() => theirs.history(4).slice(-2)).toEqual(['master', 'backup']);
    },
  );

  it('loses keepalived if multipoint BFD sends no plain advertisements', async () => {
    const theirs = await keepalived({ ...V4, priority: 50, interval: 0.2 });
    const multipoint = { enabled: true, 'plain-advertisements': false };
    await ours.configure(group(4, V4.addresses, { ...QUICK, 'yangway-vrrp:bfd': { multipoint } }));
    await expect.poll(() => theirs.log).toMatch(/vrrp packet too long/);
    await expect.poll(() => theirs.state(4)).toBe('master');
  });
});
