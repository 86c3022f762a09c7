// What a release is given to store. The tests expect these same inputs back.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const fixture = (name: string) => join(import.meta.dirname, '../fixtures', name);

export const STORES = fixture('stores');
export const MODULES = [fixture('shop.yang')];
export const KEEPER = ['--adapter', fixture('keeper.mjs')];

/** What the examples lack: awkward keys and values, a choice, anydata, and orders of the user's. */
const motto = '"open" & é\r\n';
const items = [{ name: '', price: '18446744073709551615' }, { name: 'k'.repeat(1200) }];
const batch = [
  { day: 2, lot: 'b', count: 1 },
  { day: 1, lot: 'a' },
];
const nested = { name: 'a/b=c,d', stock: { batch }, notes: { 'other:note': [1] } };
const SHOPS = [
  { name: 'corner', sale: {}, cash: [null], queue: [3, 'x', 1], item: [...items, nested] },
  { name: 'corner', sale: {}, card: { brand: ['visa'] }, queue: [1, 3, 'x'], item: items },
];

/**
 * Each example alone, and then all of them together, first with the shop that is copied to startup
 * and last with the one that stays in running.
 */
export function configurationsOf(examplesFolder: string): [name: string, data: object][] {
  const examples = readdirSync(examplesFolder)
    .filter((file) => file.endsWith('.json'))
    .sort()
    .map((file) => [file, JSON.parse(readFileSync(join(examplesFolder, file), 'utf8'))] as const);
  const all = examples.map(([, data]) => data).reduce(merged);
  const [startup, running] = SHOPS.map((shop) => ({
    ...all,
    'shop:motto': motto,
    'shop:shop': shop,
  }));
  return [...examples, ['startup', startup], ['running', running]] as [string, object][];
}

/** The examples write an entry's key first. Where two set a leaf, the later one wins. */
function merged(earlier, later) {
  if (typeof earlier !== 'object') return later;
  if (Array.isArray(earlier)) {
    const keyOf = (entry) => (entry && typeof entry === 'object' ? Object.values(entry)[0] : entry);
    const entries = new Map(earlier.map((entry) => [keyOf(entry), entry]));
    for (const entry of later) entries.set(keyOf(entry), merged(entries.get(keyOf(entry)), entry));
    return [...entries.values()];
  }
  const members = Object.entries(later).map(([name, value]) => [
    name,
    merged(earlier[name], value),
  ]);
  return { ...earlier, ...Object.fromEntries(members) };
}
