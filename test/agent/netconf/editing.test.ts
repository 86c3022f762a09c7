import { describe, expect, it } from 'vitest';
import { NETCONF, NMDA, textsOf } from '../../support/netconf-client.js';
import { editConfig, item, named, SHOP, shop, useShop } from './shop.js';

const t = useShop();
const YANG = 'xmlns:yang="urn:ietf:params:xml:ns:yang:1"';
const WD = 'xmlns:wd="urn:ietf:params:xml:ns:netconf:default:1.0"';
const owner = `<owner xmlns="${SHOP}"><name>o</name></owner>`;
const byDefault = (operation: string) => `<default-operation>${operation}</default-operation>`;

describe('edit-config', () => {
  it.each(['nc:operation', 'operation'])(
    'deletes a leaf by an empty element with %s',
    async (name) => {
      await t.a.editConfig(shop('<name>a</name><floors>2</floors>'));
      await t.a.editConfig(shop(`<floors ${name}="delete"/>`));
      expect(await t.a.getConfig()).toBe(named('a'));
    },
  );

  it('refuses an operation that it would otherwise have to ignore', async () => {
    const foreign = shop('<name xmlns:x="urn:example:x" x:operation="delete">a</name>');
    expect((await t.a.refusal(editConfig(foreign))).tag).toMatch(/^unknown-(attribute|namespace)$/);
    const onConfig = editConfig(named('a')).replace('<config>', '<config nc:operation="delete">');
    expect((await t.a.refusal(onConfig)).tag).toBe('unknown-attribute');
    expect(await t.a.getConfig()).toBe('');
  });

  it('writes nothing under default-operation none, wherever that stands', async () => {
    await t.a.editConfig(named('a'));
    const config = shop('<name>b</name><tag nc:operation="create">t</tag>');
    await t.a.rpc(
      `<edit-config><config>${config}</config>${byDefault('none')}<target><running/></target></edit-config>`,
    );
    expect(await t.a.getConfig()).toBe(shop('<name>a</name><tag>t</tag>'));
  });

  it('replaces the whole datastore under default-operation replace', async () => {
    await t.a.editConfig(shop('<tag>t</tag>') + owner);
    await t.a.editConfig(named('a'), 'running', byDefault('replace'));
    expect(await t.a.getConfig()).toBe(named('a'));
  });

  it('keeps the active case when an absent one is removed', async () => {
    await t.a.editConfig(shop('<card>visa</card>'));
    await t.a.editConfig(shop('<cash nc:operation="remove"/>'));
    expect(await t.a.getConfig()).toBe(shop('<card>visa</card>'));
  });

  it('deletes along a chain of when', async () => {
    await t.a.editConfig(shop('<floors>2</floors><lift>true</lift><lift-maker>m</lift-maker>'));
    await t.a.editConfig(shop('<floors>1</floors>'));
    expect(await t.a.getConfig()).toBe(shop('<floors>1</floors>'));
  });

  it('stores a pure reorder, and tells of it', async () => {
    await t.a.editConfig(shop('<queue>x</queue><queue>y</queue>'));
    await t.b.subscribe();
    await t.a.editConfig(shop(`<queue ${YANG} yang:insert="first">y</queue>`), 'candidate');
    await t.a.rpc('<commit/>');
    expect(await t.b.notification('netconf-config-change')).toContain(':queue');
    expect(textsOf(await t.a.getConfig(), 'queue')).toEqual(['y', 'x']);
  });

  it('refuses insert on a list that the system orders', async () => {
    const error = await t.a.refusal(editConfig(shop(`<tag ${YANG} yang:insert="first">t</tag>`)));
    expect(error.tag).toBe('unknown-attribute');
  });

  it('returns a leaf that is tagged as default to its default', async () => {
    await t.a.editConfig(shop('<name>a</name><floors>3</floors>'));
    const tagged = (value: number) => shop(`<floors ${WD} wd:default="true">${value}</floors>`);
    expect((await t.a.refusal(editConfig(tagged(2)))).tag).toBe('invalid-value');
    await t.a.editConfig(tagged(1));
    expect(await t.a.getConfig()).toBe(named('a'));
  });

  it('refuses continue-on-error clearly', async () => {
    const option = '<error-option>continue-on-error</error-option>';
    const error = await t.a.refusal(editConfig(named('a'), option));
    expect(error.message).toMatch(/^operation-not-supported: continue-on-error/);
    expect(await t.a.getConfig()).toBe('');
  });

  it('changes nothing for test-only', async () => {
    await t.a.editConfig(named('a'), 'running', '<test-option>test-only</test-option>');
    expect(await t.a.getConfig()).toBe('');
  });
});

describe('errors', () => {
  it('gives the path with its prefix declared, and the cause', async () => {
    const error = await t.a.refusal(editConfig(shop(item("it's", '<code>&lt;</code>'))));
    expect(error).toMatchObject({ type: 'application', tag: 'invalid-value' });
    expect(error.path).toBe(`/shop:shop/shop:item[shop:name="it's"]/shop:code`);
    expect(error.reply).toContain(`<error-path xmlns:shop="${SHOP}">`);
    expect(error.message).toContain('"<"');
  });

  it('names the leaves that are not unique (RFC 7950 15.1)', async () => {
    const twins = item('a', '<code>1</code>') + item('b', '<code>1</code>');
    const error = await t.a.refusal(editConfig(shop(twins)));
    expect(error).toMatchObject({ tag: 'operation-failed', appTag: 'data-not-unique' });
    expect(error.reply).toMatch(
      /<non-unique xmlns="urn:ietf:params:xml:ns:yang:1" [^>]*>[^<]*:code</,
    );
  });

  it('points into the request for a bad parameter', async () => {
    const error = await t.a.refusal(editConfig('', byDefault('erase')));
    expect(error.path).toBe('/nc:rpc/nc:edit-config/nc:default-operation');
    expect(error.reply).toContain(`<error-path xmlns:nc="${NETCONF}">`);
  });
});

describe('copy-config and validate', () => {
  const copy = (config: string) =>
    `<copy-config><target><running/></target><source><config>${config}</config></source></copy-config>`;

  it('replaces running with an inline configuration, even an empty one', async () => {
    await t.a.editConfig(owner);
    await t.a.rpc(copy(named('a')));
    expect(await t.a.getConfig()).toBe(named('a'));
    await t.a.rpc(copy(''));
    expect(await t.a.getConfig()).toBe('');
  });

  it('refuses an operation attribute in a whole configuration', async () => {
    const error = await t.a.refusal(copy(shop('<name nc:operation="delete">a</name>')));
    expect(error.tag).toBe('unknown-attribute');
  });

  it('names datastores by identity too (RFC 8526 3.2)', async () => {
    const datastore = (name: string) =>
      `<datastore xmlns="${NMDA}" xmlns:d="urn:ietf:params:xml:ns:yang:ietf-datastores">d:${name}</datastore>`;
    await t.a.rpc(`<validate><source>${datastore('intended')}</source></validate>`);
    await t.a.rpc(`<lock><target>${datastore('running')}</target></lock>`);
    expect((await t.b.refusal(editConfig(named('b')))).tag).toBe('in-use');
    await t.a.rpc(`<unlock><target>${datastore('running')}</target></unlock>`);
    for (const name of ['operational', 'intended', 'startup', 'conventional']) {
      const error = await t.a.refusal(`<lock><target>${datastore(name)}</target></lock>`);
      expect(error.tag).toBe('invalid-value');
    }
  });
});
