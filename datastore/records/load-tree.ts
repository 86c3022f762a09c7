import {
  type Annotations,
  type AnnotationTable,
  annotationTarget,
  Branch,
  type Child,
  type Entry,
} from '../../yang/data/tree.js';
import { EntriesBuilder } from '../../yang/data/entries-builder.js';
import { childAt, type DataPath } from '../../yang/data/path.js';
import { YangError } from '../../yang/error.js';
import type { DataSchema, Schema } from '../../yang/schema/schema.js';
import type { Store } from '../store/store.js';
import { currentInstance, outdated } from './current-instance.js';
import { listKeyOf, parseStoredPath, prefixOf, type StoredDatastore } from './record-key.js';
import { annotationsFromJson, parseRecord, type RecordValue } from './record-value.js';

interface OpenList {
  readonly path: DataPath;
  readonly builder: EntriesBuilder;
  /** Of a leaf-list's entries, for their parent to hold. */
  annotations?: Map<string, Annotations>;
}

/**
 * Reads a stored datastore. Undefined unless each record is just what the loaded modules would
 * store: all else is for `datastore/upgrade` to convert or refuse.
 */
export async function loadTree(store: Store, datastore: StoredDatastore, schema: Schema) {
  const loader = new TreeLoader(schema, datastore);
  await store.scan(prefixOf(datastore), (key, value) => loader.add(key, value));
  return loader.finish();
}

/** Takes records in any order. Until `finish`, nobody else sees the branches that it fills in. */
export class TreeLoader {
  private readonly lists = new Map<string, OpenList>();
  private readonly root: Branch;
  private readonly prefixLength: number;
  private isCurrent = true;

  constructor(
    private readonly schema: Schema,
    datastore: StoredDatastore,
  ) {
    this.root = new Branch(schema.root);
    this.prefixLength = prefixOf(datastore).length;
  }

  add(storedKey: string, record: string): void {
    if (!this.isCurrent) return;
    const key = storedKey.slice(this.prefixLength);
    const listKey = listKeyOf(key);
    try {
      if (listKey === undefined) this.addTopLevel(key, parseRecord(record));
      else this.addEntry(listKey, key, parseRecord(record));
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      this.isCurrent = false;
    }
  }

  /** Hangs each list on its parent, outer ones first. */
  finish(): Branch | undefined {
    if (!this.isCurrent) return undefined;
    const lists = [...this.lists.values()];
    for (const { path, builder, annotations } of lists.sort(
      (a, b) => a.path.length - b.path.length,
    )) {
      let parent = this.root;
      for (const step of path.slice(0, -1)) {
        const { node } = step;
        if (node.kind === 'container') slotsOf(parent)[node.slot] ??= new Branch(node);
        parent = childAt(parent, step) as Branch;
      }
      slotsOf(parent)[builder.schema.slot] = builder.build();
      if (annotations) annotate(parent, annotations);
    }
    return this.root;
  }

  private addTopLevel(key: string, record: RecordValue): void {
    const node = parseStoredPath(this.schema, key).at(-1)?.node as DataSchema;
    const instance = currentInstance(this.schema, node, key, record);
    slotsOf(this.root)[node.slot] = instance;
    const annotations = annotationsFromJson(this.schema, record.metadata);
    if (annotations) annotate(this.root, new Map([[annotationTarget(node), annotations]]));
  }

  private addEntry(listKey: string, key: string, record: RecordValue): void {
    const list = this.lists.get(listKey) ?? this.openList(listKey);
    const { schema: node } = list.builder;
    const added = list.builder.add(
      currentInstance(this.schema, node, key, record) as Entry,
      record.rank,
    );
    const annotations = annotationsFromJson(this.schema, record.metadata);
    if (annotations)
      (list.annotations ??= new Map()).set(annotationTarget(node, added), annotations);
  }

  private openList(listKey: string): OpenList {
    const path = parseStoredPath(this.schema, listKey);
    const node = path.at(-1)?.node;
    if (node?.kind !== 'list' && node?.kind !== 'leaf-list') throw outdated();
    const list = { path, builder: new EntriesBuilder(node) };
    this.lists.set(listKey, list);
    return list;
  }
}

const slotsOf = (branch: Branch) => branch.slots as (Child | undefined)[];

function annotate(branch: { annotations?: AnnotationTable }, more: AnnotationTable): void {
  branch.annotations = new Map([...(branch.annotations ?? []), ...more]);
}
