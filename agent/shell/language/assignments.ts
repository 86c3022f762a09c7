// What follows `set`, and the input of an operation: a path and its value, then any more of them.
import type { DataPath, PathStep } from '../../../yang/data/path.js';
import type { Edit } from '../../../yang/edit/edit.js';
import type { BranchSchema } from '../../../yang/schema/schema.js';
import type { Value } from '../../../yang/types/value.js';
import type { NamedNode } from './names.js';
import {
  branchAt,
  childrenIn,
  isOpen,
  readIdentifier,
  readKeys,
  readNode,
  readValue,
  type Scope,
} from './paths.js';
import type { Reader } from './reader.js';
import { readAny, takesNoValue } from './values.js';

/** Reads all the words that are left, of which there must be one. */
export function readAssignments(reader: Reader, scope: Scope, base: DataPath): Edit[] {
  const edits: Edit[] = [];
  const spelt = readIdentifier(reader, scope) as DataPath | undefined;
  let path = spelt?.slice(0, -1) ?? base;
  let step = spelt?.at(-1);
  const parentAt = (at: DataPath) => branchAt(scope.schema, at) as BranchSchema;
  for (;;) {
    step ??= { node: readNode(reader, scope, parentAt(path)) };
    if (step.node.kind === 'list' && isOpen(step) && step.node.keys.length > 0) {
      step = { node: step.node, keys: readKeys(reader, scope, path, step.node) as Value[] };
    }
    const { node } = step;
    if (node.kind === 'container' || node.kind === 'list') {
      // A list without keys is only in an operation's input. Each mention of it is a new entry.
      const isNumbered = node.kind === 'list' && !step.keys;
      path = [...path, isNumbered ? { node, position: edits.length + 1 } : step];
      const standsAlone = node.kind === 'list' || node.presence;
      if (standsAlone) edits.push({ operation: 'merge', path });
      if (standsAlone && !reader.peek(() => childrenIn(scope, node))) return edits;
    } else {
      edits.push(...readContent(reader, scope, path, step));
      const here = parentAt(path);
      const next = reader.peek(() => childrenIn(scope, here));
      if (!next) return edits;
      // After a value, a whole name may also be that of a node further up.
      const knows = (at: DataPath) =>
        childrenIn(scope, parentAt(at)).some(({ name }) => name === next.text);
      let level = path;
      while (level.length > base.length && !knows(level)) level = level.slice(0, -1);
      if (knows(level)) path = level;
    }
    step = undefined;
  }
}

function readContent(reader: Reader, scope: Scope, parent: DataPath, step: PathStep): Edit[] {
  const node = step.node as NamedNode;
  const path = [...parent, { node }];
  if (node.kind === 'leaf') {
    return [
      {
        operation: 'merge',
        path,
        content: takesNoValue(node) ? null : readValue(reader, scope, path),
      },
    ];
  }
  if (node.kind === 'anydata' || node.kind === 'anyxml') {
    return [{ operation: 'replace', path, content: readAny(reader, node) }];
  }
  const values = [...(step.keys ?? [])];
  const isMany = !step.keys && reader.mark('[', 'Several values, up to "]"');
  if (!step.keys) {
    do values.push(readValue(reader, scope, path));
    while (isMany && !reader.mark(']', 'No more values'));
  }
  return values.map((value) => ({
    operation: 'merge',
    path: [...parent, { node, keys: [value] }],
  }));
}
