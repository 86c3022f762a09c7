import {
  type Annotations,
  annotationTarget,
  Branch,
  emptySlots,
  Entries,
  type Instance,
  unlessVacant,
} from '../data/tree.js';
import { type DataPath, entryKeyOf, type PathStep, stepToEntry } from '../data/path.js';
import type { Edit } from '../edit/edit.js';
import type { DataSchema } from '../schema/schema.js';

/** The annotations of a node that is not a branch are held by its parent. */
export function annotating(path: DataPath, annotations: Annotations): Edit {
  const step = path.at(-1) as PathStep;
  const node = step.node as DataSchema;
  const slots = Object.assign(emptySlots(node.dataParent), path.at(-2)?.keys);
  const table = new Map([[annotationTarget(node, entryKeyOf(step)), annotations]]);
  const content = new Branch(node.dataParent, slots, table);
  return { operation: 'merge', path: path.slice(0, -1), content };
}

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
