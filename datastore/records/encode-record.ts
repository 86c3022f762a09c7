// A record is the RFC 7951 object of a list entry or a top-level node, without the lists and
// leaf-lists inside it: their entries are records of their own.
import { AnyContent } from '../../yang/data/any-content.js';
import { Branch, type Instance } from '../../yang/data/branch.js';
import { Entries, type Entry } from '../../yang/data/entries.js';
import type { DataSchema } from '../../yang/schema/nodes.js';
import { memberName } from './record-key.js';

/** Orders an entry of a user-ordered list among the others. */
export const RANK = '@rank';
/** Holds the value of a leaf-list entry. */
export const VALUE = '@value';
/** Marks the name of anydata or anyxml, whose content is kept as text in its own encoding. */
export const OPAQUE = '@any:';

export function encodeEntry(entry: Entry, rank: number | undefined): string {
  const members =
    entry instanceof Branch ? membersOf(entry) : `"${VALUE}":${encodeInstance(entry)}`;
  return rank === undefined ? `{${members}}` : `{${members},"${RANK}":${rank}}`;
}

/** Undefined when the node needs no record. */
export function encodeTopLevel(root: Branch, node: DataSchema): string | undefined {
  const member = memberOf(root, node);
  return member === '' ? undefined : `{${member}}`;
}

export function encodeInstance(instance: Instance): string {
  if (instance instanceof Branch) return `{${membersOf(instance)}}`;
  if (instance instanceof AnyContent) return JSON.stringify(instance.source);
  return instance === null ? '[null]' : JSON.stringify(instance);
}

function membersOf(branch: Branch): string {
  let members = '';
  for (const node of branch.schema.dataChildren) {
    const member = memberOf(branch, node);
    if (member !== '') members += members === '' ? member : `,${member}`;
  }
  return members;
}

function memberOf(parent: Branch, node: DataSchema): string {
  const child = parent.get(node);
  if (child === undefined || child instanceof Entries) return '';
  const text = encodeInstance(child);
  if (node.kind === 'container' && !node.presence && text === '{}') return '';
  return `"${child instanceof AnyContent ? OPAQUE : ''}${memberName(node)}":${text}`;
}
