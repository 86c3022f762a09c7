import type { NetconfSession } from '../../../client/index.js';
import type { Branch } from '../../../yang/data/tree.js';
import { readEdits, readSoundTree } from '../../../yang/document/read-file.js';
import type { SourceFile } from '../../../yang/document/source-file.js';
import { changesBetween } from '../../../yang/document/write-changes.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import type { Change } from '../../../yang/edit/diff.js';
import type { Edit } from '../../../yang/edit/edit.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { formatDeclaration } from '../../../yang/xml/escape.js';
import type { DeviceModules } from './device-modules.js';
import { withProgress } from './progress.js';
import { replyFile } from './reply-file.js';

export interface Plan {
  readonly schema: Schema;
  readonly changes: readonly Change[];
}

/** What a file would change in running. Only the top-level nodes that it names are read. */
export async function planChanges(
  session: NetconfSession,
  modules: DeviceModules,
  file: SourceFile,
  replace: boolean,
): Promise<Plan> {
  const schemaFor = (...texts: string[]) =>
    withProgress('Downloading modules', modules.schemaFor(...texts));
  const first = await schemaFor(file.text);
  const edits = readEdits(first, file);
  const subtree = subtreeTouchedBy(edits);
  const filter = subtree === undefined ? undefined : { subtree };
  const running =
    subtree === '' ? '' : await withProgress('Reading', session.getConfig({ filter }));

  // Running may hold nodes of modules that the file does not name.
  const schema = await schemaFor(file.text, running);
  const before = readSoundTree(schema, replyFile(running), { type: 'config' }).body;
  const after = replace
    ? readSoundTree(schema, file, { type: 'config' }).body
    : applyEdits(before, schema === first ? edits : readEdits(schema, file));
  return { schema, changes: [...changesBetween(schema, before, after)] };
}

/** Undefined if the edits replace the whole datastore. */
function subtreeTouchedBy(edits: readonly Edit[]): string | undefined {
  if (edits.some(({ path, operation }) => path.length === 0 && operation === 'replace'))
    return undefined;
  const nodes = edits.flatMap(({ path: [top], content }) => {
    const root = content as Branch | undefined;
    return top
      ? [top.node]
      : (root?.schema.dataChildren.filter((node) => root.get(node) !== undefined) ?? []);
  });
  return Array.from(
    new Set(nodes),
    ({ name, module }) => `<${name}${formatDeclaration('', module.namespace)}/>`,
  ).join('');
}
