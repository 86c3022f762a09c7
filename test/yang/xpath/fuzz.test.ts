import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatPath } from '../../../yang/data/path.js';
import { YangError } from '../../../yang/error.js';
import type { DataSchema } from '../../../yang/schema/schema.js';
import { AccessibleTree } from '../../../yang/xpath/accessible-tree.js';
import { analyse } from '../../../yang/xpath/analyse.js';
import { AXES } from '../../../yang/xpath/ast.js';
import { evaluate, selectNodes } from '../../../yang/xpath/evaluate.js';
import { SIGNATURES } from '../../../yang/xpath/signatures.js';
import { expression, schema, treeOf } from './sample.js';

const NAMES = 'port name mtu medium pairs route net hop order probe uplink watched timers every *';
const name = fc.constantFrom(...NAMES.split(' '));
const constant = fc.constantFrom('"a"', '"b"', '"x"', '"s:cat6"', '1', '2', '1500', '"1"');
const root = treeOf().root.branch!;

function inTop<T>(options: object, run: (tree: AccessibleTree, top: never) => T): T {
  const tree = new AccessibleTree(schema, root, options);
  const [top] = tree.children(tree.root);
  return run(tree, top as never);
}

const joined = (...parts: (fc.Arbitrary<string> | string)[]) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(''));

const { path } = fc.letrec<Record<'path' | 'step' | 'test', string>>((tie) => ({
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

it('gives only structured errors for any text', () => {
  const symbols = `( ) [ ] / // . .. @ , :: | + - = != < * " ' $ s: : and or div 1 .5 é \0`.split(
    ' ',
  );
  const calls = Object.keys(SIGNATURES).map((call) => `${call}(`);
  const token = fc.oneof(
    fc.constantFrom(...symbols, ' '),
    fc.constantFrom(...calls),
    name,
    constant,
  );
  const soup = fc.array(token, { maxLength: 8 }).map((tokens) => tokens.join(''));
  const call = joined(
    fc.constantFrom(...calls),
    fc.array(fc.oneof(path, constant), { maxLength: 3 }).map((args) => args.join(',')),
    ')',
  );
  const outcomes = { evaluated: 0, refused: 0 };
  const attempt = (text: string) => {
    try {
      inTop({ budget: 20_000 }, (tree, top) => evaluate(expression(text), tree, top));
      outcomes.evaluated++;
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      outcomes.refused++;
    }
  };
  const text = fc.oneof(soup, call, fc.string({ unit: 'binary' }));
  fc.assert(fc.property(text, attempt), { seed: 7950, numRuns: 10_000 });
  expect(Math.min(outcomes.evaluated, outcomes.refused)).toBeGreaterThan(1000);
});

it('finds by index what it finds by a scan', () => {
  const leaf = fc.constantFrom('name', 'mtu', 'medium', 'pairs', 'net', 'hop', '.');
  const given = fc.oneof(
    constant,
    joined('current()/', fc.constantFrom('order', 'route/hop', 'port/mtu')),
  );
  const term = joined(leaf, '=', given);
  const test = fc.oneof(term, joined(term, fc.constantFrom(' and ', ' or '), term));
  const list = fc.constantFrom('port', 'route', 'order', 'probe');
  const select = (text: string) =>
    inTop({ indexed: true }, (tree, top) => selectNodes(expression(text), tree, top)).map((node) =>
      formatPath(node.path),
    );
  const property = fc.property(list, test, (from, predicate) => {
    expect(select(`${from}[${predicate}]`)).toEqual(select(`${from}[boolean(${predicate})]`));
  });
  fc.assert(property, { seed: 7950, numRuns: 3000 });
});

it('selects only what the analysis foresaw, and needs no node that it left out', () => {
  const property = fc.property(path, (text) => {
    const parsed = expression(text);
    const { reads, selects } = analyse(parsed, schema.root.dataChildren[0]!);
    const select = (options: object) =>
      inTop(options, (tree, top) => selectNodes(parsed, tree, top));
    const all = select({});
    const foreseen = select({
      isVisible: (node: { schema: DataSchema }) =>
        reads.has(node.schema) || node.schema.name === 'top',
    });
    expect(all.filter((node) => !selects.has(node.schema))).toEqual([]);
    expect(foreseen.map((node) => formatPath(node.path))).toEqual(
      all.map((node) => formatPath(node.path)),
    );
  });
  fc.assert(property, { seed: 7950, numRuns: 2000 });
});
