import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { bfdConfig } from '../../rig/bfd.js';
import { BIRD, Bird } from '../../rig/bird.js';
import { ACCESS_PORT, AccessNetwork, BNG_NEEDS, type Host } from '../../rig/bng.js';
import { cut } from '../../rig/cut.js';
import { Device } from '../../rig/device.js';
import { forwardPort } from '../../rig/forward-port.js';
import type { Namespace } from '../../rig/namespace.js';
import { Rig } from '../../rig/rig.js';
import { group, macOf, vrrpConfig } from '../../rig/vrrp.js';
import { CHROMIUM, logIn, textOf, useBrowser } from '../../support/browser.js';
import { describeNeeding } from '../../support/describe-needing.js';

const BIRD_CONFIG = `protocol bfd {
  interface "eth0" { interval 200 ms; multiplier 10; };
  neighbor 192.0.2.1;
}`;
const USER_PLANE = 'yangway-bng-user-plane:user-plane';

const row = (page: Page, name: string) =>
  page.getByRole('row').filter({ has: page.getByRole('link', { name, exact: true }) });
const timeline = (page: Page) => textOf(page.getByRole('list', { name: 'Changes of state' }));

describeNeeding([CHROMIUM, BIRD, ...BNG_NEEDS], 'the live views of the console', () => {
  const visit = useBrowser();
  const rig = new Rig();
  let network: AccessNetwork;
  let peer: Namespace;
  let host: Host;
  let device: Device;
  let port: number;

  async function open(view: string) {
    const page = await visit(`https://127.0.0.1:${port}/console/#/live/${view}`);
    await logIn(page, device.agent.user, device.agent.password);
    return page;
  }

  beforeAll(async () => {
    [network, peer] = await Promise.all([AccessNetwork.create(rig), rig.namespace()]);
    await rig.connect(
      { in: network.router, name: 'eth0', addresses: ['192.0.2.1/24'] },
      { in: peer, name: 'eth0', mac: macOf(2), addresses: ['192.0.2.2/24'] },
    );
    [device, host] = await Promise.all([
      Device.start(rig, network.router, 'interfaces,arp,bfd,vrrp,bng-user-plane,bng-control-plane'),
      network.addHost(2),
      Bird.start(rig, peer, BIRD_CONFIG),
    ]);
    await device.merge({
      ...vrrpConfig([group(7, ['192.0.2.100'], { 'advertise-interval-centi-sec': 10 })]),
      ...bfdConfig({
        sessions: [{ interface: 'eth0', 'dest-addr': '192.0.2.2', 'min-interval': 200_000 }],
      }),
      [USER_PLANE]: { interface: [{ name: ACCESS_PORT, 'bas-enable': true }], user: [host.user] },
      'yangway-bng-control-plane:control-plane': { subscriber: [{ ...host.user, id: 'homeless' }] },
    });
    port = await forwardPort(rig, network.router, device.agent.restconfPort);
  });
  afterAll(() => rig.close());

  it('follows a BFD session, an ARP entry and a VRRP group as they change', async () => {
    const page = await open('bfd');
    await textOf(row(page, '192.0.2.2')).toMatch(/^192\.0\.2\.2 eth0 up .* 200 ms 2000 ms/);
    await timeline(page).toContain('BFD 192.0.2.2 on eth0 up');
    const mend = await cut(peer, 'eth0');
    await textOf(row(page, '192.0.2.2')).toContain('eth0 down');
    await timeline(page).toMatch(/BFD 192\.0\.2\.2 on eth0 \S+ down/);
    await page.getByRole('link', { name: 'Overview' }).click();
    await textOf(page.getByRole('region', { name: 'Trouble' })).toContain('down 192.0.2.2 eth0');
    await page.goBack();
    await mend();

    await page.getByRole('link', { name: 'ARP', exact: true }).click();
    await textOf(row(page, '192.0.2.2')).toContain(`192.0.2.2 ${macOf(2)} eth0`);

    await page.getByRole('link', { name: 'VRRP', exact: true }).click();
    await textOf(row(page, 'eth0')).toContain('eth0 7 master 192.0.2.100 100');
    await device.merge({
      'ietf-interfaces:interfaces': { interface: [{ name: 'eth0', enabled: false }] },
    });
    await timeline(page).toContain('VRRP eth0 7 was master initialize');
  });

  it("plots a subscriber's traffic, and pages through many subscribers", async () => {
    const page = await open('bng');
    const { id } = host.user;
    await textOf(row(page, id)).toContain(`${id} forwarding ${ACCESS_PORT}`);
    await textOf(row(page, 'homeless')).toContain('homeless unplaced');
    await page.getByRole('button', { name: `Plot ${id}` }).click();
    const traffic = page.getByRole('region', { name: 'Traffic' });
    await textOf(traffic).toMatch(/in \S+ bit\/s/);
    const flowing = async () => {
      await network.passes(host);
      return traffic.innerText();
    };
    await expect.poll(flowing, { interval: 200 }).toMatch(/in [1-9]\S* k?bit\/s\s+out [1-9]/);
    expect(await traffic.locator('polyline').count()).toBe(2);

    const user = Array.from({ length: 1100 }, (_, at) => ({
      id: `w${String(at).padStart(4, '0')}`,
      interface: ACCESS_PORT,
      'mac-address': '02:00:00:00:10:00',
      ipv4: { address: `100.65.${at >> 7}.${(at & 127) + 2}`, gateway: '100.65.0.1' },
    }));
    await device.merge({ [USER_PLANE]: { user } });
    await page.getByRole('button', { name: 'Next' }).click();
    await textOf(row(page, 'w0049')).toContain('w0049 forwarding');
    await page.getByLabel('Search Subscribers of this user plane').fill('1099');
    await page.getByRole('link', { name: 'w1099' }).click();
    await textOf(page.getByLabel('status', { exact: true })).toBe('forwarding');
  });
});
