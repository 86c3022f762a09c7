import { type Annotations, AnyContent, type Branch, type Instance } from '../../yang/data/tree.js';
import { diffWithAnnotations } from '../../yang/edit/diff.js';

/** A value may always become this long, so that a full agent can still be told to shut a port. */
const SHORT_TEXT = 32;
/** The history keeps a commit's comment in memory. */
const SHORT_COMMENT = 1024;

function lengthOf(value: Instance | undefined): number {
  if (value instanceof AnyContent) return 'text' in value.source ? value.source.text.length : 0;
  return typeof value === 'string' ? value.length : 0;
}

const sizeOf = (annotations?: Annotations) =>
  annotations ? JSON.stringify([...annotations]).length : 0;

/** Whether a change adds a node other than a short leaf, or makes a value longer. */
export function grows(before: Branch, after: Branch, comment = ''): boolean {
  if (comment.length > SHORT_COMMENT) return true;
  for (const change of diffWithAnnotations(before, after)) {
    if (sizeOf(change.annotations) > sizeOf(change.oldAnnotations)) return true;
    if (change.kind === 'create' && change.path.at(-1)?.node.kind !== 'leaf') return true;
    if (lengthOf(change.after) > Math.max(SHORT_TEXT, lengthOf(change.before))) return true;
  }
  return false;
}
