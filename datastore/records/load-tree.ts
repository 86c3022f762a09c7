import { Branch, type Child } from '../../yang/data/branch.js';
import { EntriesBuilder, type Entry } from '../../yang/data/entries.js';
import { childAt, type DataPath } from '../../yang/data/path.js';
import { parseApiPath } from '../../yang/document/api-path.js';
import { YangError } from '../../yang/error.js';
import type { ContainerSchema } from '../../yang/schema/nodes.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Store } from '../store/store.js';
import { Misfit, RecordDecoder, type RecordObject } from './decode-record.js';
import { RANK, VALUE } from './encode-record.js';
import { MisfitList } from './misfit-error.js';
import { entryRecordKey, listKeyOf, prefixOf, type StoredDatastore } from './record-key.js';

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
  const loader = new TreeLoader(schema, prefixOf(datastore));
  await store.scan(prefixOf(datastore), (key, value) => loader.add(key, value));
  const loaded = loader.finish();
  loader.misfits.throwIfAny(datastore);
  return loaded;
}

class TreeLoader {
  readonly misfits = new MisfitList();
  private readonly decoder: RecordDecoder;
  /** Undefined for a list that does not fit: it is named once, not once for each entry. */
  private readonly lists = new Map<string, OpenList | undefined>();
  private readonly root: Branch;
  private outdated = false;

  constructor(
    private readonly schema: Schema,
    private readonly prefix: string,
  ) {
    this.decoder = new RecordDecoder(schema);
    this.root = new Branch(schema.root);
  }

  add(key: string, value: string): void {
    const record = JSON.parse(value) as RecordObject;
    const listKey = listKeyOf(key);
    try {
      if (listKey !== undefined) this.addEntry(listKey, key, record);
      else this.addTopLevel(this.decoder.branch(this.schema.root, record));
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      const names = listKey === undefined ? error.below : [this.pathOf(key), ...error.below];
      this.misfits.add(`/${names.join('/')}`, error.message);
    }
  }

  /** Hangs each list on its parent, outer ones first. The branches are not shared yet. */
  finish(): LoadedTree {
    const lists = [...this.lists.values()].filter((list) => list !== undefined);
    for (const { path, builder } of lists.sort((a, b) => a.path.length - b.path.length)) {
      let parent: Branch | undefined = this.root;
      for (const step of path.slice(0, -1)) {
        if (parent && step.node.kind === 'container') openContainer(parent, step.node);
        parent = parent && (childAt(parent, step) as Branch | undefined);
      }
      // Only an entry that did not fit can be missing.
      if (parent) slotsOf(parent)[builder.schema.slot] = builder.build();
    }
    return { root: this.root, outdated: this.outdated };
  }

  private addTopLevel(part: Branch): void {
    part.slots.forEach((child, slot) => {
      if (child !== undefined) slotsOf(this.root)[slot] = child;
    });
  }

  private addEntry(listKey: string, key: string, record: RecordObject): void {
    if (!this.lists.has(listKey)) this.lists.set(listKey, this.openList(listKey));
    const builder = this.lists.get(listKey)?.builder;
    if (!builder) return;
    const { schema: node } = builder;
    const json = node.kind === 'list' ? record : (record[VALUE] ?? record);
    const entry = this.decoder.instance(node, json) as Entry;
    if (entry instanceof Branch && entry.keyValues.includes(undefined as never)) {
      throw new Misfit('It lacks a key that its list has now.');
    }
    const rank = record[RANK] as number | undefined;
    if (builder.add(entry, rank) === undefined) throw new Misfit('Another entry has the same key.');
    this.outdated ||= entryRecordKey(listKey, entry) !== key;
    this.outdated ||= node.orderedByUser !== (rank !== undefined);
  }

  private openList(listKey: string): OpenList | undefined {
    let reason = 'It is no longer a list of configuration.';
    try {
      const path = parseApiPath(`/${this.pathOf(listKey)}`, this.schema);
      const node = path.at(-1)?.node;
      if (node?.config && (node.kind === 'list' || node.kind === 'leaf-list')) {
        return { path, builder: new EntriesBuilder(node) };
      }
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      reason = error.message;
    }
    this.misfits.add(`/${this.pathOf(listKey)}`, reason);
    return undefined;
  }

  private pathOf(key: string): string {
    return key.slice(this.prefix.length);
  }
}

const slotsOf = (branch: Branch) => branch.slots as (Child | undefined)[];

function openContainer(parent: Branch, node: ContainerSchema): void {
  slotsOf(parent)[node.slot] ??= new Branch(node);
}
