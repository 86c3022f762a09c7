import { Branch, type Child, type Entry } from '../../yang/data/tree.js';
import { EntriesBuilder } from '../../yang/data/entries-builder.js';
import { childAt, type DataPath } from '../../yang/data/path.js';
import { parseApiPath } from '../../yang/document/api-path.js';
import { YangError } from '../../yang/error.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import type { Store } from '../store/store.js';
import { MisfitList } from './misfit-error.js';
import { entryRecordKey, listKeyOf, prefixOf, type StoredDatastore } from './record-key.js';
import { instanceFromJson, parseRecord, type RecordValue } from './record-value.js';

export interface LoadedTree {
  readonly root: Branch;
  /** A new revision gives some records another key or an order, so all must be written again. */
  readonly outdated: boolean;
}

interface OpenList {
  readonly path: DataPath;
  readonly builder: EntriesBuilder;
}

/** Reads a stored datastore. Throws `MisfitError` rather than leave anything out. */
export async function loadTree(
  store: Store,
  datastore: StoredDatastore,
  schema: Schema,
): Promise<LoadedTree> {
  const loader = new TreeLoader(schema);
  const { length } = prefixOf(datastore);
  await store.scan(prefixOf(datastore), (key, value) => loader.add(key.slice(length), value));
  loader.misfits.throwIfAny(datastore);
  return loader.finish();
}

/** Takes records in any order. Until `finish`, nobody else sees the branches that it fills in. */
class TreeLoader {
  readonly misfits = new MisfitList();
  /** Undefined for a list that does not fit: it is named once, not once for each entry. */
  private readonly lists = new Map<string, OpenList | undefined>();
  private readonly root: Branch;
  private outdated = false;

  constructor(private readonly schema: Schema) {
    this.root = new Branch(schema.root);
  }

  add(key: string, record: string): void {
    const listKey = listKeyOf(key);
    try {
      if (listKey === undefined) this.addTopLevel(key, parseRecord(record));
      else this.addEntry(listKey, key, parseRecord(record));
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      // The paths of a record's faults start below the record.
      for (const { message, path = [] } of error.diagnostics) {
        this.misfits.add(['', key, ...path.map(({ node }) => node.name)].join('/'), message);
      }
    }
  }

  /** Hangs each list on its parent, outer ones first. */
  finish(): LoadedTree {
    const lists = [...this.lists.values()].filter((list) => list !== undefined);
    for (const { path, builder } of lists.sort((a, b) => a.path.length - b.path.length)) {
      let parent = this.root;
      for (const step of path.slice(0, -1)) {
        const { node } = step;
        if (node.kind === 'container') slotsOf(parent)[node.slot] ??= new Branch(node);
        parent = childAt(parent, step) as Branch;
      }
      slotsOf(parent)[builder.schema.slot] = builder.build();
    }
    return { root: this.root, outdated: this.outdated };
  }

  private addTopLevel(key: string, { json }: RecordValue): void {
    const { node } = this.resolve(key);
    if (node.kind === 'list' || node.kind === 'leaf-list') throw misfit('It is a list now.');
    slotsOf(this.root)[node.slot] = instanceFromJson(this.schema, node, json);
  }

  private addEntry(listKey: string, key: string, { json, rank }: RecordValue): void {
    const builder = (this.lists.get(listKey) ?? this.openList(listKey))?.builder;
    if (!builder) return;
    const entry = instanceFromJson(this.schema, builder.schema, json) as Entry;
    if (builder.add(entry, rank) === undefined) throw misfit('Another entry has the same key now.');
    this.outdated ||= entryRecordKey(listKey, entry) !== key;
    this.outdated ||= builder.schema.orderedByUser !== (rank !== undefined);
  }

  private openList(listKey: string): OpenList | undefined {
    if (this.lists.has(listKey)) return undefined;
    this.lists.set(listKey, undefined);
    const { path, node } = this.resolve(listKey);
    if (node.kind !== 'list' && node.kind !== 'leaf-list') throw misfit('It is no longer a list.');
    const list = { path, builder: new EntriesBuilder(node) };
    this.lists.set(listKey, list);
    return list;
  }

  private resolve(key: string): { path: DataPath; node: DataSchema } {
    const path = parseApiPath(this.schema, key);
    const node = path.at(-1)?.node;
    if (!node?.config) throw misfit('It is no longer configuration.');
    return { path, node: node as DataSchema };
  }
}

const misfit = (message: string) => new YangError({ tag: 'invalid-value', message });

const slotsOf = (branch: Branch) => branch.slots as (Child | undefined)[];
