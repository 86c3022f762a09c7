import { readFileSync } from 'node:fs';
import { beforeEach, describe, expect, it } from 'vitest';
import { helloXml, NetconfClient, NMDA, textsOf } from '../../support/netconf-client.js';
import {
  item,
  loginOf,
  MONITORING,
  named,
  netconfState,
  SHOP,
  SHOP_FILE,
  shop,
  useShop,
} from './shop.js';

const t = useShop();
const DS = 'xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores"';
const OR = 'xmlns:or="urn:ietf:params:xml:ns:yang:ietf-origin"';
const WITH_DEFAULTS = 'urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults';
const subtree = (content: string) => `<subtree-filter>${content}</subtree-filter>`;
const getConfig = (parameters: string) =>
  `<get-config><source><running/></source>${parameters}</get-config>`;

describe('filters', () => {
  beforeEach(() =>
    t.a.editConfig(shop(`<name>a</name>${item('x', '<code>1</code>')}${item('y')}`)),
  );

  it('selects nothing in an unknown namespace, and everything in none', async () => {
    expect(await t.a.getConfig('<shop xmlns="urn:example:absent"/>')).toBe('');
    expect(await t.a.getConfig('<shop xmlns=""><name/></shop>')).toBe(named('a'));
    expect(await t.a.getConfig('')).toBe('');
  });

  it('reads XPath with the prefixes in scope', async () => {
    const path = "/s:shop/s:item[s:name='y']";
    const filter = `<filter xmlns:s="${SHOP}" type="xpath" select="${path}"/>`;
    expect(await t.a.data(getConfig(filter))).toBe(shop(item('y')));
    const leaf = `<xpath-filter xmlns:s="${SHOP}">${path}</xpath-filter>`;
    expect(await t.a.getData('running', leaf)).toBe(shop(item('y')));
  });

  it.each([
    ['<filter type="regex"/>', 'bad-attribute'],
    ['<filter type="xpath"/>', 'missing-attribute'],
    ['<filter select="/*"/>', 'bad-attribute'],
    ['<filter type="xpath" select="/["/>', 'invalid-value'],
  ])('refuses %s', async (filter, tag) => {
    expect((await t.a.refusal(getConfig(filter))).tag).toBe(tag);
  });
});

describe('with-defaults', () => {
  const mode = (name: string) => `<with-defaults xmlns="${WITH_DEFAULTS}">${name}</with-defaults>`;
  const filter = `<filter>${shop()}</filter>`;

  it('tags a default with the attribute of RFC 6243 6', async () => {
    await t.a.editConfig(named('a'));
    expect(await t.a.data(getConfig(filter + mode('report-all-tagged')))).toBe(
      shop(
        '<name>a</name><floors xmlns:wd="urn:ietf:params:xml:ns:netconf:default:1.0" wd:default="true">1</floors>',
      ),
    );
  });

  it('is taken by get-data in either namespace', async () => {
    await t.a.editConfig(shop('<name>a</name><floors>1</floors>'));
    expect(await t.a.getData('running', mode('trim'))).toBe(named('a'));
    expect(await t.a.getData('running', '<with-defaults>trim</with-defaults>')).toBe(named('a'));
  });
});

describe('get-data', () => {
  beforeEach(() => t.a.editConfig(named('a')));
  const operational = (parameters: string) =>
    t.a.getData('operational', subtree(shop()) + parameters);

  it('answers in its own namespace', async () => {
    const reply = await t.a.rpc(
      `<get-data xmlns="${NMDA}"><datastore ${DS}>ds:intended</datastore></get-data>`,
    );
    expect(reply).toBe(`<data xmlns="${NMDA}">${named('a')}</data>`);
  });

  it('shows defaults in use as operational, with their origin', async () => {
    expect(await operational('')).toBe(shop('<name>a</name><floors>1</floors>'));
    expect(await operational('<with-origin/>')).toMatch(
      /or:origin="or:intended".*<floors [^>]*or:origin="or:default">1</,
    );
  });

  it('filters by origin and by config', async () => {
    const origin = (name: string) => `<${name} ${OR}>or:default</${name}>`;
    expect(await operational(origin('origin-filter'))).toBe(shop('<floors>1</floors>'));
    expect(await operational(origin('negated-origin-filter'))).toBe(named('a'));
    expect(await operational('<config-filter>false</config-filter>')).toBe('');
  });

  it.each(['<with-origin/>', `<origin-filter ${OR}>or:default</origin-filter>`])(
    'refuses %s for running',
    async (parameter) => {
      await expect(t.a.getData('running', parameter)).rejects.toMatchObject({
        tag: 'invalid-value',
      });
    },
  );

  it.each(['startup', 'dynamic', 'absent'])('refuses the datastore %s', async (name) => {
    await expect(t.a.getData(name)).rejects.toMatchObject({ tag: 'invalid-value' });
  });
});

describe('monitoring', () => {
  const getSchema = (parameters: string) =>
    `<get-schema xmlns="${MONITORING}">${parameters}</get-schema>`;

  it('returns a module as it was written', async () => {
    const reply = await t.a.rpc(getSchema('<identifier>shop</identifier><format>yang</format>'));
    expect(textsOf(reply, 'data')).toEqual([readFileSync(SHOP_FILE, 'utf8')]);
  });

  it('returns every schema that it lists', async () => {
    const list = await t.a.get(netconfState('<schemas/>'));
    const versions = textsOf(list.replaceAll('<version/>', '<version></version>'), 'version');
    const names = textsOf(list, 'identifier');
    expect(names).toEqual(expect.arrayContaining(['shop', 'ietf-netconf', 'ietf-inet-types']));
    for (const [index, name] of names.entries()) {
      const parameters = `<identifier>${name}</identifier><version>${versions[index]}</version>`;
      expect(await t.a.rpc(getSchema(parameters))).toContain(`module ${name} {`);
    }
  });

  it.each([
    '<identifier>absent</identifier>',
    '<identifier>shop</identifier><version>1999-01-01</version>',
    '<identifier>shop</identifier><format>yin</format>',
  ])('has no schema for %s', async (parameters) => {
    expect((await t.a.refusal(getSchema(parameters))).tag).toBe('invalid-value');
  });

  it('shows the capabilities, and who holds a lock', async () => {
    await t.b.rpc('<lock><target><candidate/></target></lock>');
    const state = await t.a.get(netconfState('<capabilities/><datastores/>'));
    expect(textsOf(state, 'capability')).toEqual(t.a.capabilities);
    expect(state).toContain(
      `<name>candidate</name><locks><global-lock><locked-by-session>${t.b.sessionId}<`,
    );
  });

  it("counts a session's messages", async () => {
    await t.b.getConfig();
    await t.b.refusal('<reboot/>');
    await t.b.refusal('<broken>');
    const id = `<session-id>${t.b.sessionId}</session-id>`;
    const state = await t.a.get(netconfState(`<sessions><session>${id}</session></sessions>`));
    expect(state).toMatch(/:netconf-ssh<\/transport><username>admin<.*<source-host>127.0.0.1</);
    expect(state).toContain(
      '<in-rpcs>2</in-rpcs><in-bad-rpcs>1</in-bad-rpcs><out-rpc-errors>2</out-rpc-errors>',
    );
  });

  it('counts sessions by how they end', async () => {
    const counts = async () => {
      const state = await t.a.get(netconfState('<statistics/>'));
      const names = ['in-sessions', 'in-bad-hellos', 'dropped-sessions'];
      return names.map((name) => Number(textsOf(state, name)[0]));
    };
    const [sessions, badHellos, dropped] = await counts();
    await (await t.agent.netconf()).close();
    (await t.agent.netconf()).drop();
    (await NetconfClient.open(loginOf(t.agent))).send(helloXml('9.9'));
    await expect.poll(counts).toEqual([sessions! + 3, badHellos! + 1, dropped! + 1]);
  });
});
