import fc from 'fast-check';
import { AccessibleTree } from '../../../yang/xpath/accessible-tree.js';
import { AXES } from '../../../yang/xpath/ast.js';
import { schema, treeOf } from './sample.js';

const NAMES = 'port name mtu medium pairs route net hop order probe uplink watched timers every *';
const name = fc.constantFrom(...NAMES.split(' '));
export const constant = fc.constantFrom('"a"', '"b"', '"x"', '"s:cat6"', '1', '2', '1500', '"1"');
const root = treeOf().root.branch!;

export function inTop<T>(options: object, run: (tree: AccessibleTree, top: never) => T): T {
  const tree = new AccessibleTree(schema, root, options);
  const [top] = tree.children(tree.root);
  return run(tree, top as never);
}

export const joined = (...parts: (fc.Arbitrary<string> | string)[]) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));

export const { path } = fc.letrec<Record<'path' | 'step' | 'test', string>>((tie) => ({
  path: joined(
    fc.constantFrom('', '', '/s:top/', 'current()/', '//', 'deref(current()/uplink)/../'),
    fc.array(tie('step'), { minLength: 1, maxLength: 3 }).map((steps) => steps.join('/')),
  ),
  step: fc.oneof(
    { maxDepth: 3 },
    name,
    fc.constantFrom('..', 'text()', 'port', 'route'),
    joined(fc.constantFrom(...AXES), '::', name),
    joined(name, '[', tie('test'), ']'),
  ),
  test: fc.oneof(
    constant,
    tie('path'),
    joined(tie('path'), fc.constantFrom('=', '!=', '<'), fc.oneof(constant, tie('path'))),
    joined('count(', tie('path'), ') > 1'),
  ),
}));
