import { AnyContent, type AnySource } from '../../yang/data/any-content.js';
import { Branch, emptySlots, type Instance, unlessVacant } from '../../yang/data/branch.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/nodes.js';
import type { Schema } from '../../yang/schema/schema.js';
import { Rejection, type ValueContext } from '../../yang/types/type.js';
import type { Value } from '../../yang/types/value.js';
import { OPAQUE, RANK } from './encode-record.js';
import { memberName } from './record-key.js';

export type RecordObject = Readonly<Record<string, unknown>>;

/** A part of a record that the loaded modules do not allow. */
export class Misfit extends Error {
  /** The names from the record down to that part. */
  readonly below: string[] = [];
}

/** Reads what `encodeInstance` wrote, perhaps under other revisions of the modules. */
export class RecordDecoder {
  private readonly members = new Map<BranchSchema, Map<string, DataSchema>>();
  private readonly context: ValueContext;

  constructor(readonly schema: Schema) {
    // A stored identity or path always names its module.
    const resolvePrefix = (name?: string) => schema.moduleNamed(name ?? '');
    this.context = { encoding: 'json', schema, resolvePrefix };
  }

  /** For a list or leaf-list, one entry. */
  instance(node: DataSchema, json: unknown): Instance {
    if (node.kind === 'container' || node.kind === 'list') return this.branch(node, json);
    if (node.kind !== 'leaf' && node.kind !== 'leaf-list') return new AnyContent(json as AnySource);
    const isEmpty = Array.isArray(json);
    if (!isEmpty && typeof json === 'object') throw new Misfit('It was not stored as a leaf.');
    const value = node.type.parse(isEmpty ? null : (json as Value), this.context);
    if (value instanceof Rejection) throw new Misfit(value.message);
    return value;
  }

  branch(schema: BranchSchema, json: unknown): Branch {
    if (typeof json !== 'object' || Array.isArray(json)) {
      throw new Misfit('It was stored as a leaf.');
    }
    const members = this.membersOf(schema);
    const slots = emptySlots(schema);
    for (const name in json) {
      if (name === RANK) continue;
      try {
        const node = members.get(name);
        if (!node) throw new Misfit('The loaded modules have no such configuration node.');
        slots[node.slot] = unlessVacant(this.instance(node, (json as RecordObject)[name]));
      } catch (error) {
        if (error instanceof Misfit) error.below.unshift(name.replace(OPAQUE, ''));
        throw error;
      }
    }
    return new Branch(schema, slots);
  }

  private membersOf(schema: BranchSchema): Map<string, DataSchema> {
    let members = this.members.get(schema);
    if (members) return members;
    members = new Map();
    for (const node of schema.dataChildren) {
      if (!node.config || node.kind === 'list' || node.kind === 'leaf-list') continue;
      const opaque = node.kind === 'anydata' || node.kind === 'anyxml';
      members.set((opaque ? OPAQUE : '') + memberName(node), node);
    }
    this.members.set(schema, members);
    return members;
  }
}
