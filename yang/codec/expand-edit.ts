import { Branch, Entries, type Instance, unlessVacant } from '../data/tree.js';
import { type DataPath, stepToEntry } from '../data/path.js';
import type { Edit } from '../edit/edit.js';

/** What an element stands for: no edit if it merges nothing, and only checks under `none`. */
export function* editsFor(edit: Edit): Generator<Edit, void, void> {
  const { operation, path, content } = edit;
  if (operation === 'none') return yield* existenceChecks(path, content);
  const isVacant =
    content instanceof Branch && (path.length > 0 ? !unlessVacant(content) : content.isEmpty);
  if (operation !== 'merge' || !isVacant) yield edit;
}

/** `none` writes nothing, and fails where a level that it names is missing. */
function* existenceChecks(
  path: DataPath,
  content: Instance | undefined,
): Generator<Edit, void, void> {
  if (!(content instanceof Branch)) return yield { operation: 'none', path };
  const { schema } = content;
  if (schema.kind === 'list' || (schema.kind === 'container' && schema.presence)) {
    yield { operation: 'none', path };
  }
  for (const node of schema.dataChildren) {
    const child = content.get(node);
    if (child === undefined || (node.kind === 'leaf' && node.isKey)) continue;
    if (!(child instanceof Entries)) yield* existenceChecks([...path, { node }], child);
    else {
      for (const [key, entry] of child.entries()) {
        yield* existenceChecks([...path, stepToEntry(child.schema, key, entry)], entry);
      }
    }
  }
}
