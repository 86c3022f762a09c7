import type { Encoding } from '../codec/decoding.js';
import { joinPieces } from '../codec/print.js';
import { AnyContent, Branch, type Instance } from '../data/tree.js';
import { formatPath, type PathStep } from '../data/path.js';
import { type Change, diff, editFor } from '../edit/diff.js';
import type { JsonValue } from '../json/cursor.js';
import { childToJson } from '../json/objects.js';
import type { DataSchema, Schema } from '../schema/schema.js';
import { writeXml } from '../xml/write.js';
import { yamlOf } from '../yaml/write.js';
import type { DiffFormat } from './kinds.js';
import { parentOf } from './resource.js';
import { writeEditConfig } from './write-edit-config.js';
import { writeYangPatch } from './write-yang-patch.js';

/** One difference between two data trees, at the highest node that shows it. */
export interface Difference {
  readonly kind: 'create' | 'delete' | 'update' | 'move';
  /** An instance-identifier (RFC 7951 6.11). */
  readonly path: string;
  /** The node's value or content, as RFC 7951 JSON. */
  readonly before?: JsonValue;
  readonly after?: JsonValue;
  /** For an entry of a user-ordered list that moves, or is created before the end. */
  readonly where?: 'first' | 'last' | 'before' | 'after';
  /** The path of the entry that `where` refers to. */
  readonly point?: string;
}

/** Like `diff`, but anydata does not differ by the encoding that it came in. */
export function* changesBetween(
  schema: Schema,
  before: Branch,
  after: Branch,
): Generator<Change, void> {
  for (const change of diff(before, after)) {
    const step = change.path.at(-1) as PathStep;
    const asXml = (content: Instance | undefined) =>
      joinPieces(writeXml(schema, parentOf(step, content ?? null)));
    const isAny = change.kind === 'update' && change.after instanceof AnyContent;
    if (!isAny || sameEncoding(change) || asXml(change.before) !== asXml(change.after))
      yield change;
  }
}

const sameEncoding = ({ before, after }: Change) =>
  (before as AnyContent).source.encoding === (after as AnyContent).source.encoding;

export function differenceOf({ kind, path, before, after, placement }: Change): Difference {
  const node = (path.at(-1) as PathStep).node as DataSchema;
  const keys = placement && 'point' in placement ? placement.point : undefined;
  return {
    kind,
    path: formatPath(path),
    ...(before !== undefined && { before: childToJson(node, before) }),
    ...(after !== undefined && kind !== 'move' && { after: childToJson(node, after) }),
    ...(placement && { where: placement.where }),
    ...(keys && { point: formatPath(path.with(-1, { node, keys })) }),
  };
}

/** As `text`, each piece is one line. */
export function* writeChanges(
  schema: Schema,
  changes: Iterable<Change>,
  format: DiffFormat,
): Generator<string, void> {
  if (format === 'text') {
    for (const change of changes) yield* describe(change).map((line) => `${line}\n`);
  } else if (format === 'json') {
    yield `${JSON.stringify(Array.from(changes, differenceOf), undefined, 2)}\n`;
  } else if (format === 'yaml' || format === 'yang-patch-yaml') {
    yield* yamlOf(writeChanges(schema, changes, format === 'yaml' ? 'json' : 'yang-patch'));
  } else if (format === 'edit-config') {
    yield* writeEditConfig(schema, changes, { pretty: true });
  } else {
    const encoding: Encoding = format === 'yang-patch' ? 'json' : 'xml';
    const patch = { patchId: 'diff', edits: Array.from(changes, editFor) };
    yield* writeYangPatch(schema, patch, { encoding, pretty: true });
  }
}

/** A line for the change, and one for each value inside what is created or deleted. */
function describe(change: Change): string[] {
  const { kind, path, before, after, where, point } = differenceOf(change);
  const parent = change.path.length > 1 ? formatPath(change.path.slice(0, -1)) : '';
  const place = [where, point?.slice(parent.length + 1)].filter(Boolean).join(' ');
  if (kind === 'move') return [`> ${path} moved ${place}`];
  if (kind === 'update')
    return [`~ ${path}: ${JSON.stringify(before)} -> ${JSON.stringify(after)}`];
  const [sign, json] = kind === 'create' ? ['+', after] : ['-', before];
  const suffix = place && ` (${place})`;
  if ((change.after ?? change.before) instanceof Branch) {
    const lines = JSON.stringify(json, undefined, 2).split('\n').slice(1, -1);
    return [path + suffix, ...lines].map((line) => `${sign} ${line}`);
  }
  const isInPath = change.path.at(-1)?.keys !== undefined;
  return [`${sign} ${path}${isInPath ? '' : `: ${JSON.stringify(json)}`}${suffix}`];
}
