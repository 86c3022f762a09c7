// Where servers differ, and the RFC decides.
import { beforeEach, describe, expect, it } from 'vitest';
import {
  agentSchemaOf,
  faultOf,
  openTestServices,
  type TestServices,
} from '../../support/services.js';

const schema = agentSchemaOf(`module m { yang-version 1.1; namespace urn:m; prefix m;
  container top {
    leaf on { type boolean; }
    container plain { when "../on = 'true'"; leaf x { type string; } }
    container present { when "../on = 'true'"; presence on; }
    list rule { key name; ordered-by user; leaf name { type string; } leaf x { type string; } }
  } }`);

let services: TestServices;
const edit = (content: string) =>
  services.editConfig(
    `<top xmlns="urn:m" xmlns:p="urn:m" xmlns:other="urn:other">${content}</top>`,
  );
const top = async () => (await services.read())['m:top'];

beforeEach(async () => {
  services = await openTestServices(schema);
  await edit('<rule><name>a</name></rule>');
});

describe('"create" on a key leaf (RFC 7950 7.6.7)', () => {
  const create = (name: string) =>
    `<rule><name nc:operation="create">${name}</name><x>1</x></rule>`;

  it('fails if the entry exists', async () => {
    expect((await faultOf(edit(create('a')))).tag).toBe('data-exists');
    expect(await top()).toEqual({ rule: [{ name: 'a' }] });
  });

  it('makes a new entry, and leaves the next one to merge', async () => {
    await edit(`${create('b')}<rule><name>a</name><x>2</x></rule>`);
    expect((await top()).rule).toEqual([
      { name: 'a', x: '2' },
      { name: 'b', x: '1' },
    ]);
  });
});

describe('the prefix in yang:key (RFC 7950 7.8.6, 9.13.2)', () => {
  const insert = (prefix: string) =>
    edit(`<rule yang:insert="before" yang:key="[${prefix}name='a']"><name>b</name></rule>`);

  it.each(['p:', ''])('may be "%s"', async (prefix) => {
    await insert(prefix);
    expect((await top()).rule).toEqual([{ name: 'b' }, { name: 'a' }]);
  });

  it.each(['other:', 'nc:', 'undeclared:'])('may not be "%s"', async (prefix) => {
    expect(await faultOf(() => insert(prefix))).toMatchObject({
      tag: 'bad-attribute',
      info: { badAttribute: 'key' },
    });
  });
});

describe('an empty container whose when is false', () => {
  it.each(['merge', 'replace', 'create'])(
    'is no data in a %s, unless it has presence (RFC 7950 7.5.1)',
    async (operation) => {
      expect(await edit(`<plain nc:operation="${operation}"/>`)).toBeUndefined();
      for (const data of [`<present nc:operation="${operation}"/>`, '<plain><x>1</x></plain>']) {
        expect((await faultOf(edit(data))).tag).toBe('unknown-element');
      }
    },
  );
});
