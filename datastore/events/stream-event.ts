// An event of the stream, and the line of JSON that the replay log on disk has for it.
import type { DataPath } from '../../yang/data/path.js';
import type { Branch } from '../../yang/data/tree.js';
import { branchFromObject, branchToObject } from '../../yang/json/objects.js';
import type { NotificationSchema, Schema } from '../../yang/schema/schema.js';
import type { Value } from '../../yang/types/value.js';
import { ALL_RIGHTS, type Rights } from '../access/rights.js';
import { reportedBranch } from '../tree/protocol-data.js';
import { findNodesAlong } from '../tree/schema-path.js';
import { type ConfigChange, configChangeFor } from './base-notifications.js';

export interface StreamEvent {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly path: DataPath;
  /** Only of `netconf-config-change`, whose content depends on who reads it. */
  readonly change?: ConfigChange;
  /** Made only for a subscriber, so an event costs little while nobody listens. */
  bodyFor(rights: Rights): Branch | undefined;
}

/** A schema path, and the keys of each of its steps. */
type SavedPath = readonly [string, ...(readonly Value[] | null)[]];

interface SavedEvent {
  readonly time: number;
  readonly path: SavedPath;
  readonly body?: object;
  readonly change?: ConfigChange<SavedPath>;
}

export function changeEvent(
  schema: Schema,
  node: NotificationSchema,
  time: number,
  change: ConfigChange,
): StreamEvent {
  const bodyFor = (rights: Rights) => {
    const object = configChangeFor(change, rights);
    return object && reportedBranch(schema, node, object);
  };
  return { time, path: [{ node }], change, bodyFor };
}

export function formatEvent(event: StreamEvent): string {
  const body = event.change ? undefined : event.bodyFor(ALL_RIGHTS);
  return JSON.stringify({
    time: event.time,
    path: savedPath(event.path),
    body: body && branchToObject(body),
    change: event.change && withPaths(event.change, savedPath),
  } satisfies SavedEvent);
}

/** Undefined for a damaged line, and for an event that the modules have no place for any more. */
export function parseEvent(schema: Schema, line: string): StreamEvent | undefined {
  const pathOf = ([text, ...keys]: SavedPath) =>
    findNodesAlong(schema, text)?.map((node, at) => ({ node, keys: keys[at] ?? undefined }));
  try {
    const { time, change, body, ...saved } = JSON.parse(line) as SavedEvent;
    const path = pathOf(saved.path);
    const node = path?.at(-1)?.node;
    if (!path || node?.kind !== 'notification') return undefined;
    if (change) return changeEvent(schema, node, time, withPaths(change, pathOf));
    const branch = branchFromObject(schema, node, body ?? {});
    return { time, path, bodyFor: () => branch };
  } catch {
    return undefined;
  }
}

const savedPath = (path: DataPath): SavedPath => [
  path.map(({ node }) => `/${node.module.name}:${node.name}`).join(''),
  ...path.map(({ keys }) => keys ?? null),
];

function withPaths<From, To>(
  change: ConfigChange<From>,
  convert: (path: From) => To | undefined,
): ConfigChange<To> {
  const edits = change.edits.flatMap(({ operation, ...edit }) => {
    const path = convert(edit.path);
    const witnesses = edit.witnesses.map(convert).filter((each) => each !== undefined);
    return path ? { path, operation, witnesses } : [];
  });
  return { ...change, edits };
}
