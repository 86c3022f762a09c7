// `npm run bench -- reads [ENTRIES [WORD]]`: for each kind of read over one long list, the processor time
// to select and write the reply, and the longest stretch of it in which nobody else is served.
import { setImmediate } from 'node:timers/promises';
import { DEFAULT_LIMITS } from '../../agent/serving/limits.js';
import { createLog } from '../../agent/monitoring/log.js';
import { AccessControl } from '../../datastore/access/access-control.js';
import { subtreeFilter } from '../../datastore/filters/subtree.js';
import { xpathFilter } from '../../datastore/filters/xpath.js';
import { Reader } from '../../datastore/read/reader.js';
import type { ReadRequest } from '../../datastore/read/request.js';
import { StateSources } from '../../datastore/read/state-sources.js';
import { SYSTEM } from '../../datastore/session.js';
import { parseApiPath } from '../../yang/document/api-path.js';
import { loadSchema } from '../../yang/files/load-schema.js';
import { branchFromObject } from '../../yang/json/objects.js';
import { parseXml } from '../../yang/xml/element.js';
import { writeXml } from '../../yang/xml/write.js';

const MODULE = `module reads {
  namespace "urn:example:reads"; prefix r;
  container routes {
    list route {
      key "vrf id";
      leaf vrf { type string; }
      leaf id { type uint32; }
      leaf label { type string; }
      leaf metric { type uint8; default 1; }
    }
  }
  container peers {
    list peer { key id; leaf id { type uint32; } leaf uptime { config false; type uint32; } }
  }
  container flows {
    config false;
    list flow { key id; leaf id { type uint32; } }
  }
}`;
const ROUTE = '/reads:routes/route';
const DENIED = {
  'one-entry': `${ROUTE}[vrf='blue'][id='7']`,
  'one-leaf': `${ROUTE}/label`,
  'one-vrf': `${ROUTE}[vrf='red']`,
};

const size = Number(process.argv[2] ?? 1_000_000);
const schema = loadSchema({
  sources: [{ text: MODULE }],
  modules: ['ietf-netconf-acm', 'ietf-origin', 'ietf-list-pagination'],
});
const running = branchFromObject(schema, schema.root, {
  'reads:routes': {
    route: Array.from({ length: size }, (_, id) => ({
      vrf: id % 2 ? 'blue' : 'red',
      id,
      label: `l${id}`,
    })),
  },
  'ietf-netconf-acm:nacm': {
    groups: { group: Object.keys(DENIED).map((name) => ({ name, 'user-name': [name] })) },
    'rule-list': Object.entries(DENIED).map(([name, path]) => ({
      name,
      group: [name],
      rule: [{ name, path, action: 'deny' }],
    })),
  },
});
const common = { schema, log: createLog(), limits: DEFAULT_LIMITS };
const state = new StateSources(common);
const access = new AccessControl({ ...common, state });
const reader = new Reader({ ...common, state, access, datastores: { snapshot: () => running } });

/** They have state, and a datastore of their own, so the reads of everything stay as they are. */
const peers = branchFromObject(schema, schema.root, {
  'reads:peers': { peer: Array.from({ length: size }, (_, id) => ({ id })) },
});
const sources = new StateSources(common);
const stateReader = new Reader({
  ...common,
  state: sources,
  access,
  datastores: { snapshot: () => peers },
});
sources.registerObject('/reads:peers/peer', () => ({
  get: (keys: number[][]) => keys.map(([id]) => ({ id, uptime: id })),
}));
sources.registerObject('/reads:flows/flow', () => ({
  size,
  slice: (start: number, end: number) =>
    Array.from({ length: end - start }, (_, at) => ({ id: start + at })),
}));

const page = (path = ROUTE) => ({ path: parseApiPath(schema, path.slice(1)), limit: 100 });
const statePage = (path: string) =>
  ({ ...page(path), datastore: 'operational', offset: size >> 1 }) as const;
const subtree = (xml: string) =>
  subtreeFilter([parseXml(`<routes><route>${xml}</route></routes>`)], schema);
const xpath = (text: string) => xpathFilter(text, schema);

const CASES: Record<string, () => Partial<ReadRequest> & { user?: keyof typeof DENIED }> = {
  'one entry, subtree': () => ({ filter: subtree('<vrf>blue</vrf><id>9</id>') }),
  'one entry, XPath': () => ({ filter: xpath(`${ROUTE}[vrf='blue'][id=9]`) }),
  'one entry, under rules': () => ({
    filter: subtree('<vrf>blue</vrf><id>9</id>'),
    user: 'one-vrf',
  }),
  everything: () => ({}),
  'with defaults': () => ({ withDefaults: 'report-all' }),
  'operational, with origins': () => ({ datastore: 'operational', withOrigin: true }),
  'one entry denied': () => ({ user: 'one-entry' }),
  'one leaf of each denied': () => ({ user: 'one-leaf' }),
  'one of two keys denied': () => ({ user: 'one-vrf' }),
  'one leaf of each': () => ({ filter: subtree('<label/>') }),
  'scan, subtree': () => ({ filter: subtree('<label>l9</label>') }),
  'scan, XPath': () => ({ filter: xpath("//reads:route[starts-with(label, 'l99999')]") }),
  'XPath with a position': () => ({ filter: xpath(`${ROUTE}[last()]`) }),
  'a page, by offset': () => ({ ...page(), offset: size >> 1 }),
  'a page, backwards from a cursor': () => ({
    ...page(),
    cursor: btoa('red\x00500'),
    direction: 'backwards',
  }),
  'a page, with one leaf denied': () => ({ ...page(), offset: size >> 1, user: 'one-leaf' }),
  'a page, of configuration with state': () => statePage('/reads:peers/peer'),
  'a page, of state': () => statePage('/reads:flows/flow'),
  'a page, by sublist-limit': () => ({ sublistLimit: 100 }),
  'a page where half match': () => ({ ...page(), where: 'id mod 4 < 2' }),
  'a page where one matches': () => ({ ...page(), where: "label = 'l9'" }),
  'a page sorted by a number': () => ({ ...page(), sortBy: 'id' }),
  'a page sorted for a locale': () => ({ ...page(), sortBy: 'label', locale: 'en-u-kn' }),
};

function milliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function answer(name: string): Promise<void> {
  const { user, ...request } = CASES[name]?.() ?? {};
  const session = user ? { ...SYSTEM, user, admin: false } : SYSTEM;
  const from = request.datastore === 'operational' && request.path ? stateReader : reader;
  const root = await from.read(session, { datastore: 'running', ...request });
  for (const piece of writeXml(schema, root)) if (piece.length >= 2 ** 16) await setImmediate();
}

async function measure(name: string) {
  const rounds = /^(one entry|a page),/.test(name) ? 2000 : 1;
  let [longest, isDone] = [0, false];
  const watch = async () => {
    while (!isDone) {
      const [clock, processor] = [performance.now(), milliseconds()];
      await setImmediate();
      // The clock also counts other processes, and processor time other threads.
      longest = Math.max(longest, Math.min(performance.now() - clock, milliseconds() - processor));
    }
  };
  const [start, watching] = [milliseconds(), watch()];
  for (let round = 0; round < rounds; round++) await Promise.all([answer(name), setImmediate()]);
  isDone = true;
  await watching;
  return `${((milliseconds() - start) / rounds).toFixed(2)} ms | ${longest.toFixed(0)} ms`;
}

console.log(`| Read of ${size} entries | Processor time | Longest stall |\n| --- | --- | --- |`);
for (const name of Object.keys(CASES).filter((each) => each.includes(process.argv[3] ?? '')))
  console.log(`| ${name} | ${await measure(name)} |`);
