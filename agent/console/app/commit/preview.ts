import type { DataPath } from '../../../../yang/data/path.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import type { Edit } from '../../../../yang/edit/edit.js';
import type { JsonValue } from '../../../../yang/json/cursor.js';
import { childToJson } from '../../../../yang/json/objects.js';
import { textOf } from '../../../../yang/types/value.js';
import { rivalsOf, targetOf } from '../data/paths.js';
import type { Client } from '../restconf/client.js';
import { readRequest } from '../restconf/requests.js';
import type { ShownChange } from '../widgets/diff.js';

export interface Preview {
  readonly change: ShownChange;
  /** Absent for what only follows from an edit. */
  readonly edit?: Edit;
}

/** What the edits would do to running as it is now, which may not be as their author saw it. */
export async function previewOf(
  client: Client,
  edits: readonly Edit[],
  signal?: AbortSignal,
): Promise<Preview[]> {
  const read = (path: DataPath) =>
    client.read<JsonValue>(readRequest('config', formatApiPath(path)), signal);

  const ofEdit = async (edit: Edit): Promise<Preview[]> => {
    const { operation, path, content, placement } = edit;
    if (placement && operation === 'move') {
      const point = 'point' in placement ? ` ${placement.point.map(textOf).join(', ')}` : '';
      return [{ edit, change: { operation: 'move', path, note: placement.where + point } }];
    }
    const before = operation === 'create' ? undefined : await read(path);
    const after = content === undefined ? undefined : childToJson(targetOf(path), content);
    const kind = after === undefined ? 'delete' : before === undefined ? 'create' : 'update';
    return [{ edit, change: { operation: kind, path, before, after } }];
  };
  const ofRival = async (path: DataPath): Promise<Preview[]> => {
    const before = await read(path);
    const note = 'gives way to another case';
    return before === undefined ? [] : [{ change: { operation: 'delete', path, before, note } }];
  };

  const written = edits.filter(({ content }) => content !== undefined);
  const rivals = new Map(
    written.flatMap(({ path }) => rivalsOf(path)).map((path) => [formatApiPath(path), path]),
  );
  return (await Promise.all([...edits.map(ofEdit), ...[...rivals.values()].map(ofRival)])).flat();
}

/** Equal for two previews of the same edits, unless the data under them has changed. */
export const fingerprintOf = (previews: readonly Preview[]) =>
  JSON.stringify(previews.map(({ change }) => [formatApiPath(change.path), change.before]));
