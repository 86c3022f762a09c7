import { withAnnotations } from '../data/annotations.js';
import { type DataPath, findAt } from '../data/path.js';
import { type Annotations, annotationTarget, Branch, type Instance } from '../data/tree.js';
import { YangError } from '../error.js';
import type { Edit } from './edit.js';

/** The edit that gives a node of `root` exactly these annotations, and changes nothing else. */
export function annotationEdit(
  root: Branch,
  path: DataPath,
  annotations: Annotations | undefined,
): Edit {
  const node = path.at(-1)?.node;
  const isImplied = node?.kind === 'container' && !node.presence;
  const found = findAt(root, path) as Instance | undefined;
  const content = found === undefined && isImplied ? new Branch(node) : found;
  if (content === undefined) {
    throw new YangError({
      tag: 'data-missing',
      message: 'The node to annotate does not exist.',
      path,
    });
  }
  return content instanceof Branch
    ? {
        operation: 'replace',
        path,
        content: withAnnotations(content, annotationTarget(), annotations),
      }
    : { operation: 'replace', path, content, annotations };
}
