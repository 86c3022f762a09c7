// RFC 8641 3.10: on-change either fires or is refused.
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { faultOf, openTestServices, type TestServices } from '../../support/services.js';
import { siteSchema } from '../../support/site.js';
import { establish, pushTerms } from '../../support/subscriber.js';

const STATISTICS = '/ietf-netconf-monitoring:netconf-state/statistics';
let services: TestServices;
beforeEach(async () => {
  services = await openTestServices(siteSchema);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
});
afterEach(() => {
  services.subscriptions.cancelWhere(() => true);
  vi.useRealTimers();
});

const onChange = (xpath: string) =>
  establish(services, pushTerms('operational', xpath, { 'on-change': {} }));

async function wait(seconds: number) {
  for (let second = 0; second < seconds; second++) {
    for (let turn = 0; turn < 5; turn++) await new Promise(setImmediate);
    await vi.advanceTimersByTimeAsync(1000);
  }
}

it('fires for a source that never tells of its changes, but not for its counters', async () => {
  const statistics = { 'netconf-start-time': '2030-01-01T00:00:00Z', 'in-rpcs': 1 };
  services.state.registerObject(STATISTICS, () => statistics);
  const subscriber = onChange('/ietf-netconf-monitoring:netconf-state');
  await subscriber.expect('push-update');
  await wait(1);
  statistics['in-rpcs'] = 2;
  await wait(60);
  expect(subscriber.texts).toHaveLength(1);
  statistics['netconf-start-time'] = '2031-01-01T00:00:00Z';
  await wait(60);
  expect(await subscriber.edits()).toMatchObject([
    { target: `${STATISTICS}/netconf-start-time` },
    { target: `${STATISTICS}/in-rpcs` },
  ]);
});

it('does not ask again a source that tells of them, or one that is not selected', async () => {
  const source = vi.fn(() => ({}));
  services.state.registerObject('/site:health', source);
  services.state.registerObject(STATISTICS, source);
  services.state.changed('/site:health');
  await onChange('/site:health').expect('push-update');
  await wait(1);
  source.mockClear();
  await wait(60);
  expect(source).not.toHaveBeenCalled();
});

it.each([
  STATISTICS,
  '/ietf-netconf-acm:nacm/denied-operations',
  "/ietf-interfaces:interfaces/interface[name='eth0']/statistics",
  '/ietf-netconf-monitoring:netconf-state/sessions/session/in-rpcs',
])('refuses %s, which only counts', async (xpath) => {
  expect((await faultOf(() => onChange(xpath))).appTag).toBe(
    'ietf-yang-push:on-change-unsupported',
  );
});
