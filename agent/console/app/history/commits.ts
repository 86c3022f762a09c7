// The RPCs of yangway-history.
import type { DataPath, PathStep } from '../../../../yang/data/path.js';
import { parseApiPath } from '../../../../yang/document/api-path.js';
import type { JsonObject } from '../../../../yang/json/cursor.js';
import type { Schema } from '../../../../yang/schema/schema.js';
import type { ShownChange } from '../widgets/diff.js';
import { keysText } from '../widgets/path-text.js';

export interface Commit {
  readonly id: string;
  /** These are absent if the user may read none of its changes. */
  readonly time?: string;
  readonly user?: string;
  readonly protocol?: string;
  readonly comment?: string;
}

export interface CommitList {
  readonly commit?: readonly Commit[];
  /** These two come with a selection. */
  readonly total?: number;
  readonly matches?: number;
  readonly more: boolean;
}

interface Change {
  readonly operation: ShownChange['operation'];
  readonly target: string;
  readonly where?: string;
  readonly point?: string;
  readonly before?: JsonObject;
  readonly after?: JsonObject;
}

export interface CommitDiff extends Commit {
  readonly change?: readonly Change[];
  readonly more: boolean;
}

/** The agent puts the id of a YANG Patch before its comment, which for ours says nothing. */
export const commentOf = ({ comment = '' }: Commit) =>
  comment.replace(/^YANG Patch console(: |$)/, '');

export function shownChange(schema: Schema, change: Change): ShownChange {
  const { operation, target, where, point } = change;
  const [before, after] = [change.before, change.after].map((w) => w && Object.values(w)[0]);
  const keysAt = (path: DataPath) => ` ${keysText(path.at(-1) as PathStep)}`;
  const note = where && where + (point ? keysAt(parseApiPath(schema, point)) : '');
  return { operation, path: parseApiPath(schema, target), before, after, note };
}

const OPPOSITES = { create: 'delete', delete: 'create', update: 'update', move: 'move' } as const;

export function reversed({ operation, path, before, after }: ShownChange): ShownChange {
  const note = operation === 'move' ? 'back to its place' : undefined;
  return { operation: OPPOSITES[operation], path, before: after, after: before, note };
}
