// RFC 5277 3.6 and 5.1.
import { expect, it } from 'vitest';
import { eventTest } from '../../../datastore/events/event-filter.js';
import { subtreeFilter } from '../../../datastore/filters/subtree.js';
import { AnyContent } from '../../../yang/data/tree.js';
import { parseApiPath } from '../../../yang/document/api-path.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import type { NotificationSchema } from '../../../yang/schema/schema.js';
import { agentSchemaOf } from '../../support/services.js';

const schema = agentSchemaOf(`module plant {
  yang-version 1.1; namespace "urn:example:plant"; prefix p;
  notification fault {
    leaf level { type string; }
    container where { leaf unit { type string; } leaf bay { type uint8; } }
    list reading { key name; leaf name { type string; } leaf value { type uint8; } }
    anydata detail;
  }
  list line {
    key id; leaf id { type string; }
    notification stopped { leaf why { type string; } }
    notification started;
  }
}`);

const reading = [
  { name: 'heat', value: 9 },
  { name: 'flow', value: 1 },
];
const EVENTS = {
  fan: ['plant:fault', { level: 'major', where: { unit: 'fan', bay: 1 }, detail: { code: 7 } }],
  pump: ['plant:fault', { level: 'major', where: { unit: 'pump', bay: 1 }, reading }],
  minor: ['plant:fault', { level: 'minor', where: { unit: 'fan', bay: 2 }, detail: { code: 8 } }],
  nowhere: ['plant:fault', { level: 'major' }],
  stopped: ['plant:line=a/stopped', { why: 'jam' }],
  started: ['plant:line=a/started', {}],
  other: ['plant:line=b/stopped', { why: 'jam' }],
} as const;

const fault = (xml: string) => `<fault xmlns="urn:example:plant">${xml}</fault>`;
const line = (xml: string) => `<line xmlns="urn:example:plant">${xml}</line>`;
const at = (unit: string) => `<where><unit>${unit}</unit></where>`;

it.each([
  [fault(`<level>major</level>${at('fan')}`), ['fan']],
  [fault(`<level/>${at('fan')}`), ['fan', 'minor']],
  [fault(`<level>major</level>${at('fan')}${at('pump')}`), ['fan', 'pump']],
  [fault('<level>major</level><where/>'), ['fan', 'pump', 'nowhere']],
  [fault('<level>major</level><nonsense><unit>fan</unit></nonsense>'), []],
  [fault('<where><unit>fan</unit><bay>2</bay></where>'), ['minor']],
  [fault('<reading/>'), ['pump']],
  [fault(`${at('pump')}<reading><name>heat</name><value>9</value></reading>`), ['pump']],
  [fault(`${at('pump')}<reading><name>heat</name><value>1</value></reading>`), []],
  [fault('<detail><code>7</code></detail>'), ['fan']],
  [fault('<level>minor</level>') + line('<started/>'), ['minor', 'started']],
  [line('<id>a</id>'), ['stopped', 'started']],
  [line('<id>a</id><started/>'), ['started']],
  [line('<id/><started/>'), ['started']],
  [line('<id>a</id><stopped><why>jam</why></stopped><started/>'), ['stopped', 'started']],
  [line('<id>a</id><stopped><why>fire</why></stopped>'), []],
  ['', []],
])('%s passes %j', (text, expected) => {
  const passes = eventTest(
    subtreeFilter(new AnyContent({ encoding: 'xml', text }), schema),
    schema,
  );
  const passed = Object.entries(EVENTS).filter(([, [target, object]]) => {
    const path = parseApiPath(schema, target);
    const body = branchFromObject(schema, path.at(-1)!.node as NotificationSchema, object);
    return passes({ time: 0, path, body });
  });
  expect(passed.map(([name]) => name)).toEqual(expected);
});
