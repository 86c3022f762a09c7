import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { bfdConfig, SESSIONS_PATH } from '../../rig/bfd.js';
import { interfacesConfig } from '../../rig/device.js';
import { startAgent, type TestAgent } from '../../support/agent.js';
import { CHROMIUM, logIn, textOf, useBrowser } from '../../support/browser.js';
import { describeNeeding } from '../../support/describe-needing.js';
import type { RestconfClient } from '../../support/restconf-client.js';
import { button, commit, field, link, notesOf, review, rows } from './page.js';

const DEPOT = 'example-depot:depot';
const PRIVATE = '/restconf/ds/yangway-private-candidate:private-candidate';
const NASTY = `<b onclick=alert(1)>"It's" É&+%`;
const fixture = (name: string) => join(import.meta.dirname, 'fixtures', name);
const region = (page: Page, name: string) => textOf(page.getByRole('region', { name }));

describeNeeding([CHROMIUM], 'operating a router from the console', () => {
  const visit = useBrowser();
  let agent: TestAgent;
  let client: RestconfClient;
  const stored = async (path = DEPOT) => {
    const reply = await client.get(`${path}?content=config`);
    return reply.status === 404 ? undefined : Object.values(reply.json)[0];
  };
  const merge = async (data: object) =>
    expect((await client.patch('', { 'ietf-restconf:data': data })).text).toBe('');

  async function open(route: string, { user = 'admin', width = 1280 } = {}) {
    const url = `https://127.0.0.1:${agent.restconfPort}/console/${route && `#/${route}`}`;
    const page = await visit(url, { viewport: { width, height: 800 } });
    await logIn(page, user, agent.password);
    await button(page, 'Log out').waitFor();
    return page;
  }

  beforeAll(async () => {
    const args = ['--adapter', fixture('router-adapter.js'), '--distinct-startup'];
    agent = await startAgent({ yang: [fixture('example-depot.yang')], args });
    client = agent.restconf();
    const sessions = Array.from({ length: 70 }, (_, at) => ({
      interface: 'lan0',
      'dest-addr': `192.0.2.${at + 1}`,
    }));
    await merge({ ...interfacesConfig('lan0', 'spare'), ...bfdConfig({ sessions }) });
  });
  afterAll(() => agent?.stop());
  beforeEach(() => client.delete(DEPOT).then(() => undefined));

  it('opens on the one session that is down, and on what is not in effect', async () => {
    const page = await open('');
    await region(page, 'Trouble').toMatch(
      /^2 things to look at down 192\.0\.2\.68 lan0 .*control-expiry/,
    );
    await region(page, 'Not in effect').toMatch(
      / 1 Copy as curl interfaces \/ interface spare is absent$/,
    );
    await region(page, 'Counts by state').toContain('BFD sessions, single-hop 70 1 down 69 up');

    await link(page, '1 down').click();
    await textOf(rows(page, 'single-hop')).toBe('192.0.2.68');
    await button(page, '1 down').click();
    await textOf(rows(page, 'single-hop')).toMatch(/^192\.0\.2\.68 192\.0\.2\.1 192\.0\.2\.2 /);
    await page.getByRole('searchbox').fill('2.7 LAN');
    await textOf(rows(page, 'single-hop')).toBe('192.0.2.7 192.0.2.70');
    await region(page, 'single-hop').toContain('2 of 70');
    await button(page, 'Sort by Peer').click();
    await button(page, 'Sort by Peer').click();
    await textOf(rows(page, 'single-hop')).toBe('192.0.2.70 192.0.2.7');

    await page.goto(page.url().replace(/#.*/, `#/state/${SESSIONS_PATH}/session`));
    await textOf(rows(page, 'session').first()).toBe('lan0');
    await textOf(page.locator('td:nth-child(2)')).toMatch(/^192\.0\.2\.1 192\.0\.2\.2 /);
    await button(page, '1 down').click();
    await textOf(page.locator('tbody')).toMatch(/^lan0 192\.0\.2\.68 down/);
    await button(page, /^Remove: /).click();
    await button(page, 'Filter session').click();
    await field(page, 'Leaf').selectOption('session-running/local-state');
    await field(page, 'Test').selectOption('is not');
    await field(page, 'Value').selectOption('up');
    await button(page, 'Apply').click();
    await textOf(page.locator('tbody')).toMatch(/^lan0 192\.0\.2\.68 down/);
    await textOf(page.locator('.length')).toBe('1 of 70');
  });

  it('counts, searches, filters and sorts any list, and shows its defaults', async () => {
    const names = ['sw-1', 'sw-10', 'sw-100', 'sw-2', NASTY];
    const shelf = names.map((name, at) => ({ name, ...(at % 2 && { height: 100 - at }) }));
    await merge({ [DEPOT]: { shelf, tag: names.slice(0, 4) } });
    const page = await open(`config/${DEPOT}`);
    await textOf(rows(page, 'shelf')).toBe(`${NASTY} sw-1 sw-2 sw-10 sw-100`);
    await textOf(rows(page, 'tag')).toBe('sw-1 sw-2 sw-10 sw-100');
    await region(page, 'shelf').toMatch(/^shelf 5 .* sw-1 40 Delete sw-2 97 /);
    await field(page, 'Search tag').fill('-10');
    await region(page, 'tag').toMatch(/^tag 2 of 4 /);
    await field(page, 'Search shelf').fill(`"it's" é&+%`);
    await textOf(rows(page, 'shelf')).toBe(NASTY);
    await field(page, 'Search shelf').fill('SW');
    await button(page, 'Sort by height').click();
    await textOf(rows(page, 'shelf')).toBe('sw-1 sw-100 sw-2 sw-10');
    await button(page, 'Delete: sw-100').last().click();
    await button(page, 'Restore: sw-100').waitFor();
    await textOf(rows(page, 'shelf')).toBe('sw-1 sw-100 sw-2 sw-10');
    await button(page, 'Filter shelf').click();
    await field(page, 'Leaf').selectOption('height');
    await field(page, 'Test').selectOption('is above');
    await field(page, 'Value').fill('97');
    await page.keyboard.press('Enter');
    await textOf(rows(page, 'shelf')).toBe('sw-10');
  });

  it("finds a subscriber's session and clears it, and runs an action", async () => {
    await merge({ [DEPOT]: { stop: [{ name: 'a/b', minutes: 1 }] } });
    const page = await open('');
    await link(page, /^Subscribers who signed on/).click();
    await page.getByRole('searchbox').fill('bob');
    await region(page, 'signed on').toContain('1 of 3');
    await page.locator('tbody').getByRole('link').click();
    await link(page, 'clear-sessions…').click();
    await button(page, 'Run').click();
    await button(page, 'Run it').click();
    await region(page, 'Output').toBe('cleared 1');
    const left = await client.get('yangway-bng-sign-on:sign-on/session');
    expect(left.text.match(/ada|bob|eve/g)).toEqual(['ada', 'eve']);

    await link(page, 'Operations').first().click();
    await link(page, /^deliver/).click();
    await link(page, 'a/b').click();
    await link(page, 'deliver…').click();
    await button(page, 'Add parcel').click();
    await page.getByRole('textbox', { name: 'weight' }).fill('heavy');
    await button(page, 'Add mark').click();
    await page.getByRole('textbox', { name: 'mark' }).fill(NASTY);
    await button(page, 'Run').click();
    await textOf(page.getByRole('alert')).toContain('"heavy"');
    await page.getByRole('textbox', { name: 'weight' }).fill('7');
    await button(page, 'Run').click();
    await region(page, 'Output').toBe(`receipt 1 line a/b 7 ${NASTY}`);
  });

  it('validates before a commit, and drops an error that is mended at another node', async () => {
    const page = await open(`config/${DEPOT}`);
    await field(page, 'lifts').fill('3');
    await review(page);
    await page.getByRole('alert').getByRole('link', { name: 'depot / lifts' }).click();
    await textOf(await notesOf(page, 'lifts')).toContain('too many lifts');
    await field(page, 'floors').fill('4');
    await textOf(await notesOf(page, 'lifts')).not.toContain('too many lifts');
    await review(page);
    await page.getByText('The agent finds these changes valid.').waitFor();
    expect(await stored()).toBeUndefined();

    // What another client of this user has staged stays, until the user says otherwise.
    await client.patch(PRIVATE, { 'ietf-restconf:data': { [DEPOT]: { budget: '5' } } });
    await button(page, 'Validate').click();
    await button(page, 'Discard those').waitFor();
    expect((await client.get(`${PRIVATE}/${DEPOT}`)).json).toEqual({ [DEPOT]: { budget: '5' } });
    await button(page, 'Discard those').click();
    await page.getByText('The agent finds these changes valid.').waitFor();
    expect((await client.get(`${PRIVATE}/${DEPOT}`)).status).toBe(404);
  });

  it('keeps the login, the edits and a confirmed commit across reloads', async () => {
    const page = await open(`config/${DEPOT}`);
    await field(page, 'floors').fill('4');
    await button(page, 'Add alarm').click();
    await page.reload();
    expect(await field(page, 'floors').inputValue()).toBe('4');
    await review(page);
    await field(page, 'Confirmation').selectOption('10');
    await commit(page);
    await textOf(page.getByRole('timer')).toMatch(/^(10:00|\d:\d\d)$/);
    expect(await stored()).toEqual({ floors: 4, alarm: {} });

    await client.call('yangway-history:abort-confirmed-commit');
    await page.getByText('Your commit was undone').waitFor();
    expect(await stored()).toBeUndefined();
    await field(page, 'Comment').fill('Second try');
    await commit(page);
    await button(page, 'Confirm').waitFor();
    await page.reload();
    await button(page, 'Confirm').click();
    await page.getByRole('timer').waitFor({ state: 'detached' });
    expect((await client.get('yangway-history:confirmed-commit')).status).toBe(404);
    expect((await client.call('yangway-history:show-commit')).comment).toBe('Second try');
    const saved = await client.get(`/restconf/ds/ietf-datastores:startup/${DEPOT}`);
    expect(saved.json).toEqual({ [DEPOT]: { floors: 4, alarm: {} } });

    await link(page, 'History').click();
    await field(page, 'Search commits').fill('TRY admin');
    await textOf(page.locator('.length')).toMatch(/^1 of \d+$/);
    await textOf(page.getByRole('navigation', { name: 'Commits' })).toMatch(/^#\d+ Second try/);
    await field(page, 'Search commits').fill('');
    await button(page, 'Oldest first').click();
    await textOf(page.getByRole('navigation', { name: 'Commits' })).toMatch(/^#1 /);

    const kept = await page.evaluate<string>('JSON.stringify(sessionStorage)');
    expect(kept).not.toContain(agent.password);
    expect(kept).not.toContain(btoa(`admin:${agent.password}`));
    expect(await page.context().storageState()).toEqual({ cookies: [], origins: [] });
    const authorization = JSON.parse(JSON.parse(kept).token);
    expect((await client.get('/restconf', { authorization })).status).toBe(200);
    await button(page, 'Log out').click();
    await field(page, 'Password').waitFor();
    expect(await page.evaluate('sessionStorage.length')).toBe(0);
    expect((await client.get('/restconf', { authorization })).status).toBe(401);
  });

  it('exports a file that it imports again, and refuses a faulty one whole', async () => {
    const depot = { floors: 2, stop: ['b', NASTY, 'a'].map((name) => ({ name, minutes: 1 })) };
    await merge({ [DEPOT]: depot });
    const page = await open(`config/${DEPOT}`);
    await button(page, 'Export').click();
    await page.getByRole('dialog').getByRole('combobox').selectOption('xml');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Download').click(),
    ]);
    const buffer = await readFile(await download.path());
    await client.delete(`${DEPOT}/stop=b`);
    await merge({ [DEPOT]: { floors: 5, tag: ['later'] } });

    await link(page, 'Configuration').first().click();
    await button(page, 'Import').click();
    await field(page, 'Text').fill(`{"${DEPOT}": {"floors": 3,\n"flors": 4}}`);
    await button(page, 'Stage').click();
    await textOf(page.getByRole('alert')).toMatch(/^Line 2: .*flors/);
    expect(await link(page, 'Review and commit').count()).toBe(0);
    await field(page, 'File').setInputFiles({ name: 'depot.xml', mimeType: 'text/xml', buffer });
    await field(page, 'Replace each top-level node that it has').check();
    await button(page, 'Stage').click();
    await textOf(page.getByRole('deletion')).toBe('- tag: later - floors: 5');
    await page.reload();
    await commit(page);
    expect(await stored()).toEqual(depot);
    expect(await stored('ietf-interfaces:interfaces')).toBeDefined();
  });

  it('tells a user at once what they may not write', async () => {
    await agent.addUser('clerk');
    const rule = (name: string, path: string, action: string) => ({
      name,
      path,
      action,
      'access-operations': 'create update delete',
    });
    await merge({
      [DEPOT]: { floors: 2 },
      'ietf-netconf-acm:nacm': {
        groups: { group: [{ name: 'clerks', 'user-name': ['clerk'] }] },
        'rule-list': [
          {
            name: 'clerks',
            group: ['clerks'],
            rule: [rule('a', `/${DEPOT}/floors`, 'deny'), rule('b', `/${DEPOT}`, 'permit')],
          },
        ],
      },
    });
    const page = await open(`config/${DEPOT}`, { user: 'clerk' });
    await field(page, 'floors').fill('3');
    await textOf(await notesOf(page, 'floors')).toContain('may not update');
    await link(page, 'Configuration').first().click();
    await link(page, /^interfaces/).click();
    await page.getByText('You have no right to change anything here.').waitFor();
    await link(page, 'lan0').waitFor();
    expect(await button(page, /^(Add|Delete)/).count()).toBe(0);
  });

  it('fits a phone', async () => {
    const page = await open('', { width: 390 });
    const outside = `[...document.querySelectorAll('nav a, button, td, .badge')]
      .filter((each) => each.getBoundingClientRect().right > 390).map((each) => each.textContent)`;
    for (const [route, text] of [
      ['overview', '69 up'],
      ['live', '192.0.2.68'],
      [`config/${SESSIONS_PATH}`, '192.0.2.12'],
      ['run', 'clear-sessions'],
      ['history', 'Oldest first'],
      ['requests', 'Copy as curl'],
    ]) {
      await page.goto(page.url().replace(/(#.*)?$/, `#/${route}`));
      await page.getByText(text!, { exact: true }).first().waitFor();
      expect(await page.evaluate(outside), route).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth'), route).toBe(390);
    }
  });
});
