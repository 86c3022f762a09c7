import type { WritableDatastore } from '../../../datastore/names.js';
import type { ReadRequest } from '../../../datastore/read/request.js';
import { type DataPath, formatPath, type PathStep } from '../../../yang/data/path.js';
import { parseApiPath } from '../../../yang/document/api-path.js';
import { YangError } from '../../../yang/error.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { type Version, versionAt } from '../conditions.js';
import { notFound } from '../errors.js';
import type { Exchange } from '../exchange.js';

/** A datastore resource, or a data resource in it. */
export interface Target {
  readonly datastore: ReadRequest['datastore'];
  /** Where the datastore is, below the API's root. */
  readonly base: string;
  readonly path: DataPath;
}

/** Like `parseApiPath`, but a node that no module defines is a 404. */
export function resolvePath(schema: Schema, text: string): DataPath {
  try {
    return parseApiPath(schema, text);
  } catch (error) {
    const isUnknown = error instanceof YangError && error.diagnostics[0].tag.startsWith('unknown-');
    throw isUnknown ? notFound(error.message) : error;
  }
}

export const missing = (path: DataPath) => notFound(`${formatPath(path)} does not exist.`, path);

export function isWholeList(step: PathStep | undefined): boolean {
  return (step?.node.kind === 'list' || step?.node.kind === 'leaf-list') && !step.keys;
}

export function hasDefault(step: PathStep | undefined): boolean {
  if (step?.node.kind === 'leaf-list') return step.node.defaults.length > 0;
  return step?.node.kind === 'leaf' && step.node.default !== undefined;
}

/** A non-presence container, or a leaf with a default, is there whenever its parent is. */
export function withoutImplicitTail(path: DataPath): DataPath {
  const last = path.findLastIndex((step) =>
    step.node.kind === 'container' ? step.node.presence : step.keys || !hasDefault(step),
  );
  return path.slice(0, last + 1);
}

/** The configuration datastore behind a target. Intended is always the same as running. */
export function storeOf({ datastore }: Target): WritableDatastore {
  return datastore === 'candidate' || datastore === 'startup' ? datastore : 'running';
}

export function versionOf({ services, session }: Exchange, target: Target): Version {
  const { datastores, access, changeTimes } = services;
  const rights = access.rightsOf(session, datastores.snapshot('running'));
  const store = storeOf(target);
  const time = store === 'running' ? changeTimes.of(session) : undefined;
  const isTimeInDoubt = () =>
    datastores.history.commits.some((commit) => commit.time > changeTimes.latest);
  return {
    ...versionAt(datastores.snapshot(store, session), target.path, rights),
    time,
    isTimeInDoubt,
  };
}
