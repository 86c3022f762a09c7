// What subscribers and the YANG library get, judged by libyang against the published modules.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeXml } from '../../yang/xml/write.js';
import { describeNeeding } from '../support/describe-needing.js';
import { program, PROJECT, shared, sharedPath } from '../support/needs.js';
import { scratchFile } from '../support/scratch.js';
import { ADMIN, openTestServices } from '../support/services.js';
import { SITE, site, siteSchema, siteXml } from '../support/site.js';
import { inputOf, overRestconf, pushTerms, SN, Subscriber, YP } from '../support/subscriber.js';

const PUBLISHED = sharedPath('yang-corpus', 'ietf');
const MODULES = [
  'ietf-datastores@2018-02-14',
  'ietf-factory-default@2020-08-31',
  'ietf-netconf-notifications@2012-02-06',
  `${SN}@2019-09-09`,
  `${YP}@2019-09-09`,
].map((name) => `${PUBLISHED}/${name}.yang`);

function complaintsAbout(xml: string, ...options: string[]): string {
  const files = [...MODULES, scratchFile('site.yang', SITE), scratchFile('data.xml', xml)];
  const { status, stderr } = spawnSync('yanglint', ['-p', PUBLISHED, ...options, ...files]);
  return status === 0 ? '' : `${stderr} in ${xml}`;
}

describeNeeding([program('yanglint', 'libyang2-tools'), shared], 'yanglint', () => {
  // Not netconf-confirmed-commit: the published `when` on its user looks one level too high.
  it('accepts the notifications', async () => {
    const services = await openTestServices(siteSchema);
    const { subscriptions, events, datastores } = services;
    const session = overRestconf(ADMIN);
    const subscriber = new Subscriber();
    const ids = [
      { stream: 'NETCONF', 'replay-start-time': '2000-01-01T00:00:00Z' },
      pushTerms('running', '/site:site', { 'on-change': {} }),
    ].map((terms) => {
      const input = inputOf(services, `${SN}:establish-subscription`, terms);
      const { subscription } = subscriptions.establish(session, input, { encoding: 'xml' });
      subscription.start(subscriber);
      return subscription.id;
    });
    events.sessionStarted(ADMIN);
    await services.merge(site({ rule: [{ name: 'a' }] }));
    await services.editConfig(siteXml('<rule yang:insert="first"><name>b</name></rule>'));
    events.sessionEnded(ADMIN, 'killed', 2);
    await expect.poll(() => subscriber.texts).toHaveLength(8);
    const terms = {
      id: ids[1],
      ...pushTerms('running', '/site:site', { 'on-change': { 'dampening-period': 1 } }),
    };
    subscriptions.modify(session, inputOf(services, `${SN}:modify-subscription`, terms));
    subscriptions.kill(inputOf(services, `${SN}:kill-subscription`, { id: ids[0] }));
    await expect.poll(() => subscriber.texts).toHaveLength(10);

    const running = [...writeXml(siteSchema, datastores.snapshot('running'))].join('');
    const options = ['-t', 'nc-notif', '-O', scratchFile('running.xml', running)];
    expect(subscriber.texts.map((xml) => complaintsAbout(xml, ...options)).join('')).toBe('');
    expect(complaintsAbout(subscriber.texts.at(-1)!.replace('<id>', '<id>x'), ...options)).not.toBe(
      '',
    );
  });

  it('accepts the YANG library and the list of streams', async () => {
    const { reader, xpath } = await openTestServices(siteSchema);
    const filter = xpath(`/ietf-yang-library:* | /${SN}:streams`);
    const root = await reader.read(ADMIN, { datastore: 'operational', filter });
    const ours = join(PROJECT, 'yang/modules');
    const options = [
      '-y',
      '-t',
      'get',
      '-p',
      ours,
      join(ours, 'yangway-private-candidate@2026-12-20.yang'),
    ];
    expect(complaintsAbout([...writeXml(siteSchema, root)].join(''), ...options)).toBe('');
  });
});
