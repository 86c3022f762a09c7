// What a store remembers of the modules, so that the next start can tell what new ones change for
// data that stays as it is.
import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import { memberName } from '../../yang/json/objects.js';
import type { BranchSchema, DataSchema, Module, Schema } from '../../yang/schema/schema.js';
import { textOf } from '../../yang/types/value.js';
import type { RecordWrite, Store } from '../store/store.js';
import { carriedPath } from './carry-paths.js';
import { type Protection, protectionOf } from './protections.js';
import { type Spelling, spellingsOf } from './spelling.js';
import type { Step } from './steps.js';

const MODULES_KEY = 'modules';

/** What gives a node its meaning, beside its value. */
type Traits = Readonly<Record<string, string | undefined>>;

export interface ModuleRecord {
  readonly modules: Readonly<Record<string, { revision?: string; digest: string }>>;
  /** Each node of the configuration, by its schema path. */
  readonly nodes: Readonly<Record<string, Traits>>;
  readonly spellings?: Readonly<Record<string, readonly Spelling[]>>;
  /** For each node that holds a value. */
  readonly protections?: Readonly<Record<string, Protection>>;
}

export const digestOf = (text: string): string =>
  createHash('sha256').update(text).digest('hex').slice(0, 16);

const records = new WeakMap<Schema, WeakRef<ModuleRecord>>();

/** It is large, so it is kept only while several stores are opened in a row. */
export function moduleRecordOf(schema: Schema): ModuleRecord {
  const record = records.get(schema)?.deref() ?? describeSchema(schema);
  records.set(schema, new WeakRef(record));
  return record;
}

function describeSchema(schema: Schema): ModuleRecord {
  const modules = schema.modules
    .filter((module) => schema.moduleNamed(module.name) === module)
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map((module) => [module.name, describeModule(module)] as const);
  const nodes = [...nodesBelow(schema.root)];
  const spellings = nodes
    .map(
      ([path, node]) =>
        [path, 'type' in node ? spellingsOf(node.type, node.module.name) : []] as const,
    )
    .filter(([, found]) => found.length > 0);
  const protections = nodes.flatMap(([path, node]) => {
    const protection = 'dataChildren' in node ? undefined : protectionOf(node);
    return protection ? [[path, protection] as const] : [];
  });
  return {
    modules: Object.fromEntries(modules),
    nodes: Object.fromEntries(nodes.map(([path, node]) => [path, traitsOf(node)])),
    spellings: Object.fromEntries(spellings),
    protections: Object.fromEntries(protections),
  };
}

function describeModule({ revision, text, submodules }: Module) {
  return { revision, digest: digestOf([text, ...submodules.map((each) => each.text)].join()) };
}

function* nodesBelow(parent: BranchSchema, at = ''): Generator<[string, DataSchema], void> {
  for (const node of parent.dataChildren.filter(({ config }) => config)) {
    const path = `${at}/${memberName(node)}`;
    yield [path, node];
    if ('dataChildren' in node) yield* nodesBelow(node, path);
  }
}

function traitsOf(node: DataSchema): Traits {
  if (node.kind === 'container') return { presence: node.presence ? 'true' : undefined };
  if (node.kind !== 'leaf' && node.kind !== 'leaf-list') return {};
  const values = node.kind === 'leaf-list' ? node.defaults : [node.default];
  const defaults = values.flatMap((value) => (value === undefined ? [] : `"${textOf(value)}"`));
  // RFC 7950 7.6.1: outside the default case, a default needs its case to be chosen.
  const other = node.cases.findLast((each) => each.parent.defaultCase !== each);
  const condition = other ? ` if the case "${other.name}" is chosen` : '';
  return {
    default: defaults.length > 0 ? defaults.join(', ') + condition : undefined,
    unit: node.units && `"${node.units}"`,
  };
}

export async function readModuleRecord(store: Store): Promise<ModuleRecord | undefined> {
  const stored = await store.get(MODULES_KEY);
  if (stored === undefined) return undefined;
  return JSON.parse(gunzipSync(Buffer.from(stored, 'base64')).toString()) as ModuleRecord;
}

export const moduleRecordWrite = (record: ModuleRecord): RecordWrite => [
  MODULES_KEY,
  gzipSync(JSON.stringify(record)).toString('base64'),
];

export function changedModules({ modules: was }: ModuleRecord, { modules: is }: ModuleRecord) {
  return Object.keys({ ...was, ...is }).flatMap((name) => {
    const [before, after] = [was, is].map((all) =>
      Object.hasOwn(all, name) ? all[name] : undefined,
    );
    if (!before || !after) return `${name} is ${before ? 'no longer loaded' : 'new'}.`;
    if (before.digest === after.digest) return [];
    if (before.revision === after.revision) return `${name} has changed, though not its revision.`;
    return `${name} goes from revision ${before.revision ?? 'none'} to ${after.revision ?? 'none'}.`;
  });
}

/** Defaults, units and presence: they change what a configuration means, and none of its values. */
export function changedMeanings(was: ModuleRecord, is: ModuleRecord, steps: readonly Step[]) {
  return Object.entries(was.nodes).flatMap(([oldPath, before]) => {
    const path = steps.length > 0 ? carriedPath(oldPath, steps) : oldPath;
    const after = is.nodes[path];
    return Object.keys(after ? { ...before, ...after } : {})
      .filter((trait) => before[trait] !== after?.[trait])
      .map((trait) => {
        const [old = 'none', now = 'none'] = [before[trait], after?.[trait]];
        return `${path}: its ${trait} changes from ${old} to ${now}.`;
      });
  });
}
