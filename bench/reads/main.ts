// `npm run bench -- reads [ENTRIES]`: for each kind of read over one long list, the processor time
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
  modules: ['ietf-netconf-acm', 'ietf-origin'],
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
};

function milliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function answer(name: string): Promise<void> {
  const { user, ...request } = CASES[name]?.() ?? {};
  const session = user ? { ...SYSTEM, user, admin: false } : SYSTEM;
  const root = await reader.read(session, { datastore: 'running', ...request });
  for (const piece of writeXml(schema, root)) if (piece.length >= 2 ** 16) await setImmediate();
}

async function measure(name: string) {
  const rounds = name.startsWith('one entry,') ? 2000 : 1;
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
for (const name of Object.keys(CASES)) console.log(`| ${name} | ${await measure(name)} |`);
