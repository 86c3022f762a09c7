import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { UserFile } from '../../../agent/users/user-file.js';
import { bfdConfig, SESSIONS_PATH } from '../../rig/bfd.js';
import { interfacesConfig } from '../../rig/device.js';
import { startAgent, type TestAgent } from '../../support/agent.js';
import { CHROMIUM, logIn, textOf, useBrowser } from '../../support/browser.js';
import { makeCertificate } from '../../support/certificates.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';
import { sparePort } from '../../support/ports.js';
import type { RestconfClient } from '../../support/restconf-client.js';
import { fileForSuite } from '../../support/scratch.js';
import { button, commit, field, link, notesOf, review, rows } from './page.js';

const DEPOT = 'example-depot:depot';
const STOCK = 'example-depot:stock';
const NASTY = `<img src=x onerror=alert(1)> "a,b/c" '$(d)' 100%#?é`;

const ca = await makeCertificate('clients', { ca: true });

describeNeeding([CHROMIUM, program('curl')], 'the console in Chromium', () => {
  const visit = useBrowser();
  const args = ['--anchored-patterns', '--client-ca', fileForSuite('ca.pem', ca.cert)];
  let agent: TestAgent;
  let client: RestconfClient;
  const origin = () => `https://127.0.0.1:${agent.restconfPort}`;
  const stored = async (path: string) => {
    const reply = await client.get(`${path}?content=config`);
    return reply.status === 404 ? undefined : Object.values(reply.json)[0];
  };
  const merge = async (data: object) =>
    expect((await client.patch('', { 'ietf-restconf:data': data })).text).toBe('');

  async function open(route: string, user = 'admin') {
    const page = await visit(`${origin()}/#/${route}`);
    await logIn(page, user, agent.password);
    await button(page, 'Log out').waitFor();
    return page;
  }

  beforeAll(async () => {
    const yang = [join(import.meta.dirname, 'fixtures/example-depot.yang')];
    agent = await startAgent({ yang, args: [...args, '--restconf-port', `${await sparePort()}`] });
    client = agent.restconf();
  });
  afterAll(() => agent?.stop());
  beforeEach(() => client.delete(DEPOT).then(() => undefined));

  it('edits, commits and rolls back a BFD session', async () => {
    await merge({ ...interfacesConfig('lan0'), ...bfdConfig({}) });
    const session = `${SESSIONS_PATH}/session=lan0,192.0.2.2`;
    const keys = { interface: 'lan0', 'dest-addr': '192.0.2.2' };
    const page = await open('config');
    await link(page, /^routing/).click();
    await link(page, 'main').click();
    for (const name of ['bfd', 'ip-sh', 'sessions']) {
      if ((await button(page, name).getAttribute('aria-expanded')) === 'false') {
        await button(page, name).click();
      }
    }
    await button(page, 'Add session').click();
    await page.locator('datalist option[value=lan0]').waitFor({ state: 'attached' });
    await field(page, 'interface').fill('lan0');
    await field(page, 'dest-addr').fill('192.0.2.300');
    await button(page, 'Add entry').click();
    await textOf(await notesOf(page, 'dest-addr')).toContain('"192.0.2.300"');
    await field(page, 'dest-addr').fill('192.0.2.2');
    await button(page, 'Add entry').click();
    await field(page, 'local-multiplier').fill('5');
    await review(page);
    await textOf(page.getByRole('insertion')).toBe(
      '+ session + interface: lan0 + dest-addr: 192.0.2.2 + local-multiplier: 5',
    );
    expect(await stored(session)).toBeUndefined();
    await commit(page);
    expect(await stored(session)).toEqual([{ ...keys, 'local-multiplier': 5 }]);

    await page.goBack();
    await field(page, 'local-multiplier').fill('300');
    await page.keyboard.press('Tab');
    await textOf(await notesOf(page, 'local-multiplier')).toContain('"300" is out of range');
    await field(page, 'local-multiplier').fill('7');
    await review(page);
    await textOf(page.getByRole('deletion')).toBe('- local-multiplier: 5');
    await textOf(page.getByRole('insertion')).toBe('+ local-multiplier: 7');
    await field(page, 'Comment').fill('More patience');
    await commit(page);
    expect(await stored(session)).toEqual([{ ...keys, 'local-multiplier': 7 }]);

    await link(page, 'See the history').click();
    await textOf(page.getByRole('heading', { level: 2 })).toMatch(/^#\d+ More patience$/);
    await textOf(page.getByRole('insertion')).toBe('+ local-multiplier: 7');
    await button(page, 'Roll back this commit').click();
    await textOf(page.getByRole('dialog').getByRole('insertion')).toBe('+ local-multiplier: 5');
    await button(page, 'Roll back').click();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect(await stored(session)).toEqual([{ ...keys, 'local-multiplier': 5 }]);

    await page.getByRole('navigation', { name: 'Commits' }).getByRole('link').nth(3).click();
    await button(page, 'Roll back to here').click();
    await textOf(page.getByRole('dialog')).toContain('This undoes 3 commits');
    await button(page, 'Roll back').click();
    await expect.poll(() => stored(session)).toBeUndefined();
  });

  it("edits every kind of node of a user's module, as one commit", async () => {
    const stop = ['a', 'b', 'c'].map((name) => ({ name, minutes: 1 }));
    await merge({ [DEPOT]: { floors: 2, pump: { watts: 900 }, tag: ['old'], stop } });
    const before = await client.call('yangway-history:show-commit');
    const page = await open('config');
    await page.evaluate("navigator.clipboard.writeText('In\\nand out')");
    await field(page, 'motto').press('Control+V');
    await page.keyboard.type('!');
    await link(page, /^depot/).click();
    await button(page, 'Unset floors').click();
    await field(page, 'budget').fill('18446744073709551615');
    await field(page, 'margin').fill('01.50');
    await field(page, 'staffed').selectOption('present');
    await field(page, 'doors').fill('south north');
    await field(page, 'postcode').fill('1234');
    await field(page, 'notes').fill('{"other:page": {"lines": [1, 2]}}');
    await field(page, 'boiler').fill('gas');
    await button(page, 'Add alarm').click();
    await button(page, 'Delete: old').click();
    await button(page, 'Add tag').click();
    await page.getByRole('textbox', { name: 'tag' }).fill('new');
    await page.keyboard.press('Enter');
    await button(page, 'Delete: new').waitFor();
    await button(page, 'Move up: c').click();
    await button(page, 'Move up: c').click();
    await button(page, 'Delete: b').click();
    await textOf(rows(page, 'stop')).toBe('c a b');
    await review(page);
    await textOf(page.getByRole('article').last()).toContain('another case - pump - watts: 900');
    await commit(page);

    expect(await stored('example-depot:motto')).toBe('In\nand out!');
    expect(await stored(DEPOT)).toEqual({
      budget: '18446744073709551615',
      margin: '1.5',
      staffed: [null],
      doors: 'north south',
      postcode: '1234',
      notes: { 'other:page': { lines: [1, 2] } },
      boiler: 'gas',
      alarm: {},
      tag: ['new'],
      stop: [stop[2], stop[0]],
    });
    const after = await client.call('yangway-history:show-commit');
    expect(Number(after.id)).toBe(Number(before.id) + 1);
  });

  it("shows the agent's errors at their fields, and commits nothing that is invalid", async () => {
    const page = await open(`config/${DEPOT}`);
    await field(page, 'lifts').fill('3');
    await field(page, 'floors').fill('ten');
    await page.keyboard.press('Enter');
    await review(page);
    expect(await button(page, /^Commit/).isDisabled()).toBe(true);
    await link(page, 'depot / floors').click();
    expect(await field(page, 'floors').inputValue()).toBe('ten');
    await button(page, 'Revert floors').click();
    await button(page, 'Add stop').click();
    await field(page, 'name').fill('quay');
    await page.keyboard.press('Enter');
    await field(page, 'minutes').waitFor();

    await review(page);
    await button(page, /^Commit/).click();
    await page.getByRole('alert').getByRole('link', { name: 'depot / lifts' }).click();
    await textOf(await notesOf(page, 'lifts')).toContain('There are too many lifts.');
    expect(await field(page, 'lifts').getAttribute('aria-invalid')).toBe('true');
    await link(page, 'quay').click();
    await textOf(await notesOf(page, 'minutes')).toContain('mandatory');
    expect(await stored(DEPOT)).toBeUndefined();
  });

  it('does not overwrite a change that was made after the diff was shown', async () => {
    await merge({ [DEPOT]: { floors: 2 } });
    const page = await open(`config/${DEPOT}`);
    await field(page, 'floors').fill('3');
    await review(page);
    await merge({ [DEPOT]: { floors: 8 } });
    await button(page, /^Commit/).click();
    await textOf(page.getByRole('alert')).toContain('Someone has just changed the same data');
    await textOf(page.getByRole('deletion')).toBe('- floors: 8');
    expect(await stored(DEPOT)).toEqual({ floors: 8 });
    await commit(page);
    expect(await stored(DEPOT)).toEqual({ floors: 3 });
  });

  it("keeps users' text as text, in the page, in URLs and in a copied command", async () => {
    const page = await open(`config/${DEPOT}`);
    await page.getByText('A <b>warehouse</b> & its stock.').waitFor();
    await button(page, 'Add stop').click();
    await field(page, 'name').fill(NASTY);
    await page.keyboard.press('Enter');
    await field(page, 'minutes').fill('4');
    await review(page);
    await field(page, 'Comment').fill(NASTY);
    await button(page, 'Copy as curl').click();
    await button(page, 'Copied').waitFor();
    const command = await page.evaluate<string>('navigator.clipboard.readText()');
    expect(command).not.toContain(agent.password);
    const env = { PATH: process.env.PATH, CURL_CA_BUNDLE: agent.certificateFile };
    await promisify(execFile)('sh', ['-c', `${command} -f -u 'admin:${agent.password}'`], { env });
    expect(await stored(DEPOT)).toEqual({ stop: [{ name: NASTY, minutes: 4 }] });

    await button(page, 'Discard all').click();
    await button(page, 'Discard').click();
    await link(page, 'History').click();
    await textOf(page.getByRole('heading', { level: 2 })).toContain(NASTY);
    await page.getByRole('article').getByRole('link').click();
    await link(page, NASTY).click();
    await textOf(page.getByRole('heading', { level: 1 })).toBe(`stop ${NASTY}`);
    expect(await field(page, 'minutes').inputValue()).toBe('4');
    await link(page, 'Requests').click();
    await textOf(page.getByRole('row').nth(1)).toMatch(/GET .*depot.* Copy as curl$/);
  });

  it('searches the schema, and walks it with the keyboard', async () => {
    const page = await open('schema');
    const details = page.getByRole('region', { name: 'Details' });
    await page.getByRole('searchbox').fill('shelf says');
    await link(page, /^label/).click();
    await textOf(details).toMatch(/What the shelf says\. Path \/example-depot:stock\/item\/label/);
    await page.getByRole('searchbox').fill('ip-sh sessions local-multiplier');
    await link(page, /^local-multiplier/).click();
    await textOf(details).toMatch(
      /Default 3 Type ietf-bfd-types:multiplier → uint8 Range 1\.\.255/,
    );

    await page.getByRole('searchbox').fill('');
    await page.getByRole('treeitem', { name: /^depot/ }).press('Enter');
    await textOf(details.getByRole('heading')).toBe('depot');
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('ArrowDown');
    await textOf(details.getByRole('heading')).toBe('floors');
    await page.keyboard.press('ArrowLeft');
    await textOf(details.getByRole('heading')).toBe('depot');
  });

  it("has the user's own rights, and keeps no password", async () => {
    await agent.addUser('guest');
    await merge({ [DEPOT]: { floors: 2 } });
    const page = await visit(`${origin()}/console#/config/${DEPOT}`, { colorScheme: 'dark' });
    await logIn(page, 'guest', 'wrong');
    await textOf(page.getByRole('alert')).toBe('The user name or the password is wrong.');
    await logIn(page, 'guest', agent.password);
    await page.getByText('You have no right to change anything here.').waitFor();
    await textOf(field(page, 'floors')).toBe('2');
    expect(await page.getByRole('textbox').count()).toBe(0);
    expect(await page.context().storageState()).toEqual({ cookies: [], origins: [] });
    expect(await page.evaluate('Object.keys(sessionStorage)')).toEqual(['token']);
  });

  it('logs in by a client certificate', async () => {
    const { cert, key } = await makeCertificate('admin', { issuer: ca });
    const clientCertificates = [
      { origin: origin(), cert: Buffer.from(cert), key: Buffer.from(key) },
    ];
    const page = await visit(`${origin()}/console/#/config/${DEPOT}`, { clientCertificates });
    await field(page, 'floors').fill('4');
    await review(page);
    await commit(page);
    expect(await stored(DEPOT)).toEqual({ floors: 4 });
  });

  it('asks again for a login that has ended, and keeps the staged edits', async () => {
    await agent.addUser('temp', { admin: true });
    const page = await open(`config/${DEPOT}`, 'temp');
    await field(page, 'floors').fill('5');
    await new UserFile(agent.stateDir).update((users) => users.delete('temp'));
    await textOf(page.getByRole('alert')).toBe('The agent no longer accepts your login.');
    await agent.addUser('temp', { admin: true });
    await expect.poll(async () => (await agent.restconf('temp').get('/restconf')).status).toBe(200);
    await logIn(page, 'temp', agent.password);
    await review(page);
    await textOf(page.getByRole('insertion')).toBe('+ floors: 5');
  });

  it('enforces its content security policy', async () => {
    const page = await visit(origin());
    const attempt = (code: string) => page.evaluate(code).then(() => 'ran', String);
    expect(await attempt('document.body.innerHTML = "<p>"')).toContain('TrustedHTML');
    const violated = page.evaluate(`new Promise((resolve) => {
      addEventListener('securitypolicyviolation', ({ effectiveDirective }) => {
        if (effectiveDirective === 'connect-src') resolve(true);
      });
      fetch('data:,').catch(() => {});
    })`);
    expect(await violated).toBe(true);
  });

  it('does not let a page of another site write, even with a password that the browser has', async () => {
    await merge({ [DEPOT]: { floors: 2 } });
    await merge({ [DEPOT]: { floors: 3 } });
    const id = String((await client.call('yangway-history:show-commit')).id - 1);
    const site = createServer((_request, response) => response.end()).listen(0, '127.0.0.1');
    await once(site, 'listening');
    onTestFinished(() => void site.close());

    const httpCredentials = { username: 'admin', password: agent.password };
    const page = await visit(origin(), { httpCredentials });
    expect(await page.evaluate("fetch('/restconf').then(({ status }) => status)")).toBe(200);
    const url = `${origin()}/restconf/operations/yangway-history:rollback`;
    const body = JSON.stringify({ 'yangway-history:input': { id } });
    const post = `fetch('${url}', { method: 'POST', credentials: 'include', body: '${body}',
      headers: { 'Content-Type': 'application/json' } }).then(({ status }) => status, () => 'blocked')`;

    await page.goto(`http://127.0.0.1:${(site.address() as AddressInfo).port}/`);
    expect(await page.evaluate(post)).toBe('blocked');
    const answer = page.waitForResponse((response) => response.request().isNavigationRequest());
    await page.setContent(`<form method="post" action="${url}"><button>Go</button></form>`);
    await page.getByRole('button').click();
    expect((await answer).status()).toBe(403);
    expect(await stored(DEPOT)).toEqual({ floors: 3 });

    const own = await page.context().newPage();
    await own.goto(origin());
    expect(await own.evaluate(post)).toBe(200);
  });

  it('says when the agent is unreachable, and keeps the staged edits', async () => {
    const page = await open(`config/${DEPOT}`);
    await field(page, 'floors').fill('6');
    await agent.kill('SIGTERM');
    await textOf(page.getByRole('alert')).toContain('The agent is unreachable');
    await agent.start();
    client = agent.restconf();
    await page.getByRole('alert').waitFor({ state: 'detached' });
    await review(page);
    await commit(page);
    expect(await stored(DEPOT)).toEqual({ floors: 6 });
  });

  it('reads one page at a time of a list of 100,000 entries', async () => {
    const item = Array.from({ length: 100_000 }, (_, at) => ({ id: at + 1, label: `box ${at}` }));
    await merge({ [STOCK]: { item } });
    const page = await open('config');
    const sizes: Promise<number>[] = [];
    page.on('requestfinished', (request) => {
      if (request.url().includes(STOCK))
        sizes.push(request.sizes().then((s) => s.responseBodySize));
    });
    const ids = (first: number, count = 50) =>
      Array.from({ length: count }, (_, at) => first + at).join(' ');

    await link(page, /^stock/).click();
    await textOf(rows(page, 'item')).toBe(ids(1));
    await button(page, 'Next').click();
    await textOf(rows(page, 'item')).toBe(ids(51));
    await field(page, 'Go to row').fill('99991');
    await page.keyboard.press('Enter');
    await textOf(rows(page, 'item')).toBe(ids(99_991, 10));
    expect(await button(page, 'Next').isDisabled()).toBe(true);
    await textOf(page.getByRole('status')).toBe('99,991 to 100,000 of 100,000');
    await field(page, 'Search item').fill('BOX 9999');
    await textOf(page.locator('.length')).toBe('29 of 100,000');
    await page.getByText('the search covers only id, label,').waitFor();
    await field(page, 'Search item').fill('');
    await button(page, 'Find item').click();
    await field(page, 'id').fill('54321');
    await page.keyboard.press('Enter');
    await field(page, 'label').fill('fragile');
    await review(page);
    await commit(page);
    expect(await stored(`${STOCK}/item=54321/label`)).toBe('fragile');
    expect(Math.max(...(await Promise.all(sizes)))).toSatisfy((size) => size > 0 && size < 10_000);
  });
});
