// A row is one entry of a user plane's tables, as XML in one fixed form: equal entries are equal
// strings, whether they come from the configuration or from a user plane.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { elementSink, type XmlElement } from '../../../yang/xml/element.js';
import { escapeText } from '../../../yang/xml/escape.js';
import { XmlReader } from '../../../yang/xml/reader.js';
import type { XmlSink } from '../../../yang/xml/sink.js';

/** For each node in order: a leaf's default, which is not sent; or what a container or list holds. */
export interface Layout {
  readonly [name: string]: string | null | Layout | readonly [Layout];
}

const RATES = { cir: null, pir: null, cbs: null, pbs: null };
const DIRECTED_RATES = { ...RATES, upstream: RATES, downstream: RATES };

export const LAYOUTS = {
  'qos-profile': {
    name: null,
    ...DIRECTED_RATES,
    class: [
      { name: null, dscp: null, 'rate-limit': null, bandwidth: null, latency: null, jitter: null },
    ],
  },
  interface: {
    name: null,
    'bas-enable': 'false',
    'ppp-only': 'false',
    'ipv4-trigger': 'false',
    'ipv6-trigger': 'false',
    'nd-trigger': 'false',
    'arp-proxy': 'false',
  },
  'address-segment': {
    name: null,
    prefix: null,
    vrf: 'default',
    'next-hop': null,
    interface: null,
  },
  user: {
    id: null,
    interface: null,
    'mac-address': null,
    'access-type': 'ipoe',
    'session-id': null,
    'outer-vlan-id': null,
    'inner-vlan-id': null,
    'outer-tag-type': null,
    ipv4: { address: null, 'mask-length': '32', gateway: null, vrf: 'default' },
    ipv6: {
      address: null,
      'prefix-length': '128',
      'delegated-prefix': null,
      gateway: 'fe80::1',
      vrf: 'default',
    },
    qos: { ...DIRECTED_RATES, profile: null },
  },
} as const satisfies Record<string, Layout>;

export type TableName = keyof typeof LAYOUTS;
export const TABLE_NAMES = Object.keys(LAYOUTS) as TableName[];

/** Rows by their keys, for each table. */
export type TableSet<Row> = Readonly<Record<TableName, Map<string, Row>>>;

export const emptyTables = <Row>() =>
  Object.fromEntries(TABLE_NAMES.map((table) => [table, new Map()])) as TableSet<Row>;

const PARSED_AT_ONCE = 256 * 1024;

const keyOf = (table: TableName) => (table === 'user' ? 'id' : 'name');
const isList = (inner: Layout | readonly [Layout]): inner is readonly [Layout] =>
  Array.isArray(inner);

type Members = Record<string, string | object | undefined>;
type Formatter<Value> = (value: Value) => string;

function formatterOf(layout: Layout): Formatter<Members> {
  const members = Object.entries(layout).map(([name, inner]) => ({
    name,
    format: elementFormatter(name, inner) as Formatter<string | object>,
  }));
  return (object) => {
    const parts: string[] = [];
    for (const { name, format } of members) {
      const value = object[name];
      if (value !== undefined) parts.push(format(value));
    }
    // Joined, the row is one flat string and not a tree of pieces.
    return parts.join('');
  };
}

function elementFormatter(name: string, inner: Layout[string]) {
  const [start, end] = [`<${name}>`, `</${name}>`];
  if (inner === null || typeof inner === 'string') {
    return (value: string | number | boolean) =>
      `${value}` === inner ? '' : start + escapeText(`${value}`) + end;
  }
  const format = formatterOf(isList(inner) ? inner[0] : inner);
  const enclose = (text: string) => text && start + text + end;
  return isList(inner)
    ? (entries: Members[]) => entries.map(format).sort().map(enclose).join('')
    : (members: Members) => enclose(format(members));
}

const FORMATTERS = new Map(TABLE_NAMES.map((table) => [table, formatterOf(LAYOUTS[table])]));

/** `entry` is in RFC 7951's form. What the table does not have is left out. */
export const formatRow = (table: TableName, entry: object): string =>
  FORMATTERS.get(table)?.(entry as Members) ?? '';

export interface Edit {
  readonly table: TableName;
  readonly key: string;
  /** Undefined removes it. */
  readonly row: string | undefined;
  /** The user plane is known to have no such entry. */
  readonly isNew?: boolean;
}

/** New entries are merged, which a server can do to all of them at once. */
export function formatEdit({ table, key, row, isNew }: Edit): string {
  if (row !== undefined)
    return `<${table}${isNew ? '' : ' nc:operation="replace"'}>${row}</${table}>`;
  const leaf = keyOf(table);
  return `<${table} nc:operation="remove"><${leaf}>${escapeText(key)}</${leaf}></${table}>`;
}

/** The part of a user's row that can conflict with another entry: all but its QoS, which is last. */
export function claimsOf(row: string): string {
  const end = row.indexOf('<qos>');
  return end < 0 ? row : row.slice(0, end);
}

/** The texts of the leaves with these names, as the row spells them. */
export const leavesIn = (row: string, ...names: string[]): string[] =>
  names.flatMap((name) =>
    row
      .split(`<${name}>`)
      .slice(1)
      .map((rest) => rest.slice(0, rest.indexOf('<'))),
  );

/** Calls back with each entry inside `<user-plane>`, and leaves time for heartbeats meanwhile. */
export async function forEachEntry(xml: string, visit: (entry: XmlElement) => void): Promise<void> {
  const userPlane: XmlSink = { open: (tag) => elementSink(tag, visit) };
  const reader = new XmlReader({ open: () => userPlane }, { fragment: true });
  for (let at = 0; at < xml.length; at += PARSED_AT_ONCE) {
    if (at > 0) await nextTurn();
    reader.write(xml.slice(at, at + PARSED_AT_ONCE));
  }
  reader.end();
}

export async function parseRows(xml: string): Promise<TableSet<string>> {
  const tables = emptyTables<string>();
  await forEachEntry(xml, (element) => {
    const table = TABLE_NAMES.find((name) => name === element.name);
    if (!table) return;
    const entry = membersOf(LAYOUTS[table], element);
    tables[table].set(entry[keyOf(table)] as string, formatRow(table, entry));
  });
  return tables;
}

/** The children that the layout names, with every leaf as text. */
export function membersOf(layout: Layout, element: XmlElement): Record<string, unknown> {
  const members: Record<string, unknown> = {};
  for (const child of element.children) {
    const { name } = child;
    if (!Object.hasOwn(layout, name)) continue;
    const inner = layout[name] ?? null;
    if (inner === null || typeof inner === 'string') members[name] = child.text;
    else if (isList(inner)) ((members[name] ??= []) as object[]).push(membersOf(inner[0], child));
    else members[name] = membersOf(inner, child);
  }
  return members;
}
