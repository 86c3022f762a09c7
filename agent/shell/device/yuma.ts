// Where Yuma's netconfd answers `ok` and does something else.
import { YUMA } from '../../../client/connect.js';
import { type DataPath, findAt, formatPath } from '../../../yang/data/path.js';
import type { Instance } from '../../../yang/data/tree.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import { type Change, editFor } from '../../../yang/edit/diff.js';
import { Refusal } from '../language/words.js';
import type { Device, Source } from './device.js';

const isYuma = ({ session }: Device) => session.capabilities.some((uri) => uri.startsWith(YUMA));

/** What `<validate>` names. Once it has validated the candidate itself, its commit drops every change. */
export async function candidateToValidate(device: Device): Promise<string> {
  if (!isYuma(device)) return '<candidate/>';
  return `<config>${await device.session.getConfig({ source: 'candidate' })}</config>`;
}

const isWithin = (path: DataPath, outer: DataPath) =>
  formatPath(path.slice(0, outer.length)) === formatPath(outer);

/** It makes no moves, and refuses the attribute `key`. So a new order replaces the list's parent. */
export async function withoutPlacements(
  device: Device,
  target: Source,
  changes: readonly Change[],
): Promise<readonly Change[]> {
  if (!isYuma(device)) return changes;
  const parents: DataPath[] = [];
  const placed = changes.filter(({ placement }) => placement).map(({ path }) => path.slice(0, -1));
  for (const parent of placed.sort((a, b) => a.length - b.length)) {
    if (parent.length === 0) throw new Refusal('This server cannot reorder a top-level list.');
    if (!parents.some((outer) => isWithin(parent, outer))) parents.push(parent);
  }
  if (parents.length === 0) return changes;
  const isCovered = ({ path }: Change) => parents.some((parent) => isWithin(path, parent));
  const after = applyEdits(
    await device.read(target, parents),
    changes.filter(isCovered).map(editFor),
  );
  return [
    ...changes.filter((change) => !isCovered(change)),
    ...parents.map((path): Change => ({
      kind: 'update',
      path,
      after: findAt(after, path) as Instance,
    })),
  ];
}
