import type { NetconfSession } from '../../../client/index.js';
import type { PathPattern } from '../../../yang/data/path.js';
import type { Branch } from '../../../yang/data/tree.js';
import { writeEditConfig } from '../../../yang/document/write-edit-config.js';
import type { Change } from '../../../yang/edit/diff.js';
import type { Edit } from '../../../yang/edit/edit.js';
import type { Work } from '../../../yang/work.js';
import type { Device } from './device.js';
import { withoutPlacements } from './yuma.js';

export interface CommitRequest {
  readonly comment?: string;
  /** Makes it a confirmed commit. */
  readonly seconds?: number;
}

export type Resolution = 'revert-on-conflict' | 'prefer-candidate' | 'prefer-running';

/** Where changes wait for their commit. */
export interface Candidate {
  /** For the user: where that is. */
  readonly description: string;
  /** False only if it surely has no changes. */
  readonly isTouched: boolean;
  /** A tree that has what the paths name, and may have more. */
  read(paths: readonly PathPattern[]): Promise<Branch>;
  /** Like `read`, for the first values at a path that start with `typed`. */
  readPage(path: PathPattern, typed: string): Promise<Branch>;
  /** The edits may wait for `flush`, or for any other call. */
  merge(edits: readonly Edit[]): Promise<void>;
  flush(): Promise<void>;
  apply(changes: readonly Change[]): Promise<void>;
  /** Runs an operation that writes to the server's candidate. */
  rewrite(operation: () => Promise<unknown>): Promise<void>;
  /** What a commit would change. */
  changes(): Promise<Change[]>;
  validate(): Promise<void>;
  commit(request: CommitRequest): Promise<void>;
  discard(): Promise<void>;
  /** Takes in what others have committed. */
  update(resolution: Resolution): Promise<void>;
}

export function* collect<T>(items: Iterable<T>): Work<T[]> {
  const all: T[] = [];
  for (const item of items) {
    all.push(item);
    yield;
  }
  return all;
}

/** `config` is the element of that name, in pieces. */
export async function editConfig(
  device: Device,
  target: string,
  config: Iterable<string>,
  testOption = '',
): Promise<void> {
  const rollsBack = device.session.supports(':rollback-on-error');
  const options = testOption + (rollsBack ? '<error-option>rollback-on-error</error-option>' : '');
  await device.session.rpc(
    `<edit-config><target><${target}/></target>${options}${await device.join(config)}</edit-config>`,
  );
}

export async function sendChanges(
  device: Device,
  target: 'running' | 'candidate',
  changes: readonly Change[],
  testOption?: string,
): Promise<void> {
  const config = writeEditConfig(device.schema, await withoutPlacements(device, target, changes));
  await editConfig(device, target, config, testOption);
}

/** The top-level nodes that an edit concerns, as paths. */
export function pathsWrittenBy({ operation, path, content }: Edit): PathPattern[] {
  if (path[0]) return [[{ node: path[0].node }]];
  if (operation !== 'merge') return operation === 'none' ? [] : [[]];
  const root = content as Branch | undefined;
  return (root?.schema.dataChildren ?? []).flatMap((node) =>
    root?.get(node) === undefined ? [] : [[{ node }]],
  );
}

/** Without a startup datastore, a commit is saved already. */
export async function saveToStartup(
  session: Pick<NetconfSession, 'supports' | 'rpc'>,
): Promise<void> {
  if (!session.supports(':startup')) return;
  await session.rpc(
    '<copy-config><target><startup/></target><source><running/></source></copy-config>',
  );
}
