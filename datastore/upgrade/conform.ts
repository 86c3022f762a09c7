// Reads a configuration that was stored under other modules. A value counts by its text, and one
// instance is as good as a list of one, as they do in XML: whatever fits there fits here.
import { unknownNode } from '../../yang/codec/unknown-node.js';
import { EntriesBuilder } from '../../yang/data/entries-builder.js';
import { type EntryKey, keyOfValue } from '../../yang/data/entry-key.js';
import {
  type Annotations,
  annotationTarget,
  Branch,
  type Child,
  emptySlots,
  type Entry,
  heldBy,
  type Instance,
  unlessVacant,
} from '../../yang/data/tree.js';
import { YangError } from '../../yang/error.js';
import type {
  BranchSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  Schema,
} from '../../yang/schema/schema.js';
import { moduleNameContext } from '../../yang/types/context.js';
import { Rejection } from '../../yang/types/rejection.js';
import { alternativesOf } from '../../yang/types/union.js';
import type { Value } from '../../yang/types/value.js';
import type { Work } from '../../yang/work.js';
import { MisfitList } from '../records/misfit-error.js';
import { annotationsFromJson, instanceFromJson } from '../records/record-value.js';
import { carriedPath } from './carry-paths.js';
import { type Document, instancesOf, isList, isObject, memberOf, nameOf } from './document.js';
import { protectionOf } from './protections.js';
import type { Step } from './steps.js';

export interface Conformed {
  /** Without what does not fit. Its constraints are not checked. */
  readonly root: Branch;
  readonly misfits: MisfitList;
  /** A sentence for each node of the schema whose data has another form now. */
  readonly rewrites: readonly string[];
}

/**
 * `steps` are those that the document has been through: its instance-identifiers follow them. With
 * `usesUp`, its lists are emptied as they are read, so that it need not fit in memory beside the tree.
 */
export function* conform(
  schema: Schema,
  document: Document,
  steps: readonly Step[],
  usesUp = false,
): Work<Conformed> {
  const reader = new Reader(schema, steps, usesUp);
  const root = yield* reader.branch(schema.root, document, '');
  const rewrites = Array.from(reader.rewrites.values(), ({ example, count }) =>
    count === 1 ? `${example}.` : `${example}, and ${count - 1} more like it.`,
  );
  return { root, misfits: reader.misfits, rewrites };
}

type Valued = LeafSchema | LeafListSchema;

class Reader {
  readonly misfits = new MisfitList();
  readonly rewrites = new Map<DataSchema, { example: string; count: number }>();

  constructor(
    private readonly schema: Schema,
    private readonly steps: readonly Step[],
    private readonly usesUp: boolean,
  ) {}

  *branch(parent: BranchSchema, object: Document, at: string): Work<Branch> {
    const slots = emptySlots(parent);
    let table: Map<string, Annotations> | undefined;
    // First, since the leaf-lists that the metadata is about may be used up below.
    for (const member in object) {
      if (member[0] === '@')
        this.annotate((table ??= new Map<string, Annotations>()), parent, object, member, at);
    }
    const inherited = parent.kind === 'root' ? '' : parent.module.name;
    for (const [member, json] of Object.entries(object)) {
      if (json === undefined || member[0] === '@') continue;
      const { module: qualifier, name } = nameOf(member, inherited);
      const node = parent.dataChild(qualifier, name);
      const path = `${at}/${member}`;
      if (!node) {
        const written = { encoding: 'json', name, qualifier } as const;
        const reason = () => unknownNode(this.schema, parent, [], written).message;
        if (instancesOf(json).length > 0) this.misfits.add(path, reason);
      } else if (!node.config) this.misfits.add(path, 'It is no longer configuration.');
      else if (slots[node.slot] !== undefined) this.misfits.add(path, 'It is given twice.');
      else slots[node.slot] = unlessVacant(yield* this.child(node, json, path));
    }
    return new Branch(parent, slots, table && heldBy(slots, table));
  }

  /** Reads the metadata in `member` (RFC 7952 5.2). That of a node which is gone goes too. */
  private annotate(
    table: Map<string, Annotations>,
    parent: BranchSchema,
    object: Document,
    member: string,
    at: string,
  ): void {
    const { module, name } = nameOf(
      member.slice(1),
      parent.kind === 'root' ? '' : parent.module.name,
    );
    const node = parent.dataChild(module, name);
    const values = instancesOf(memberOf(object, member.slice(1)));
    if (member !== '@' && (!node || 'dataChildren' in node)) return;
    for (const [index, metadata] of [object[member]].flat().entries()) {
      if (!metadata) continue;
      let key: EntryKey | undefined;
      if (node?.kind === 'leaf-list') {
        const stored = values[index];
        const value =
          typeof stored === 'object' || stored === undefined
            ? undefined
            : this.parse(node, this.carried(node, stored as Value));
        if (value === undefined || value instanceof Rejection) continue;
        key = keyOfValue(value);
      }
      try {
        const annotations = annotationsFromJson(this.schema, metadata);
        if (annotations) table.set(annotationTarget(node, key), annotations);
      } catch (error) {
        if (!(error instanceof YangError)) throw error;
        this.misfit(`${at}/${member}`, error.message);
      }
    }
  }

  private *child(node: DataSchema, json: unknown, path: string): Work<Child | undefined> {
    if (node.kind === 'anydata' || node.kind === 'anyxml')
      return yield* this.instance(node, json, path);
    const instances = instancesOf(json);
    const isRepeated = node.kind === 'list' || node.kind === 'leaf-list';
    if (isRepeated !== isList(json)) this.rewrite(node, () => `${path} is a ${node.kind} now`);
    if (!isRepeated) {
      if (instances.length === 0) return undefined;
      if (instances.length === 1) return yield* this.instance(node, instances[0], path);
      return this.misfit(path, `It is a ${node.kind} now, and has ${instances.length} entries.`);
    }
    const entries = new EntriesBuilder(node);
    for (const [index, each] of instances.entries()) {
      if (this.usesUp) instances[index] = undefined;
      yield;
      const keys = node.kind === 'list' ? keysOf(node.keys, each) : [each];
      const at = `${path}=${keys.map((key) => encodeURIComponent(textOfJson(key))).join()}`;
      const lacking = node.kind === 'list' && isObject(each) && node.keys[keys.indexOf(undefined)];
      if (lacking) this.misfit(at, `It lacks its key "${lacking.name}".`);
      const entry = (yield* this.instance(node, each, at)) as Entry | undefined;
      const isNamed =
        entry instanceof Branch ? !entry.keyValues.includes(undefined as never) : true;
      if (entry === undefined || !isNamed || entries.add(entry) !== undefined) continue;
      this.misfit(at, 'Another entry has the same key now.');
    }
    return yield* entries.buildInSlices();
  }

  private *instance(node: DataSchema, json: unknown, path: string): Work<Instance | undefined> {
    if (node.kind === 'leaf' || node.kind === 'leaf-list') return this.value(node, json, path);
    if (node.kind !== 'anyxml' && !isObject(json)) {
      return this.misfit(path, `It holds a value, but is of the kind "${node.kind}" now.`);
    }
    if (node.kind === 'container' || node.kind === 'list') {
      const branch = yield* this.branch(node, json as Document, path);
      if (Object.keys(json as Document).length === 0 && !unlessVacant(branch)) {
        this.rewrite(node, () => `${path} goes, since it is empty and has no presence`);
      }
      return branch;
    }
    try {
      return instanceFromJson(this.schema, node, json);
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      return this.misfit(path, error.message);
    }
  }

  private value(node: Valued, json: unknown, path: string): Value | undefined {
    const isEmpty = Array.isArray(json) && json.length === 1 && json[0] === null;
    if (!isEmpty && !['string', 'number', 'boolean'].includes(typeof json)) {
      return this.misfit(path, `It is a ${node.kind} now, which takes a plain value.`);
    }
    const stored = isEmpty ? null : (json as Value);
    const value = this.parse(node, this.carried(node, stored));
    if (value instanceof Rejection) return this.misfit(path, () => value.message);
    if (value === stored) return value;
    const change = `${JSON.stringify(stored)} becomes ${JSON.stringify(value)}`;
    this.rewrite(node, () => `${path}: ${isSecret(node) ? 'it has another form now' : change}`);
    return value;
  }

  /** As JSON first, so that a union's value stays with the member that it had (RFC 7951 6.10). */
  private parse({ type, module }: Valued, stored: Value): Value | Rejection {
    const value = type.parse(stored, moduleNameContext('json', this.schema, module));
    if (!(value instanceof Rejection)) return value;
    if (value.isDangling) return stored;
    // That a leaf of type empty is there is not the same as an empty text, and digits are no base64.
    if (stored === null || stored === '' || type.kind === 'binary') return value;
    return type.parse(String(stored), moduleNameContext('text', this.schema, module));
  }

  private carried({ type }: Valued, stored: Value): Value {
    if (this.steps.length === 0 || typeof stored !== 'string' || stored[0] !== '/') return stored;
    const isPath = alternativesOf(type).some(({ kind }) => kind === 'instance-identifier');
    return isPath ? carriedPath(stored, this.steps) : stored;
  }

  private misfit(path: string, reason: string | (() => string)): undefined {
    this.misfits.add(path, reason);
    return undefined;
  }

  private rewrite(node: DataSchema, example: () => string): void {
    const known = this.rewrites.get(node);
    if (known) known.count++;
    else this.rewrites.set(node, { example: example(), count: 1 });
  }
}

const keysOf = (keys: readonly LeafSchema[], entry: unknown) =>
  keys.map(({ name }) => (isObject(entry) ? memberOf(entry, name) : undefined));

const textOfJson = (json: unknown) =>
  typeof json === 'string' ? json.replace(/\p{Cs}/gu, '\uFFFD') : (JSON.stringify(json) ?? '');

/** The log must not get what access control keeps from most users (RFC 8341 3.4.5). */
const isSecret = (node: DataSchema) => protectionOf(node) === 'default-deny-all';
