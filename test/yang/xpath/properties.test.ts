import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatPath } from '../../../yang/data/path.js';
import type { DataSchema } from '../../../yang/schema/schema.js';
import { analyse } from '../../../yang/xpath/analyse.js';
import { selectNodes } from '../../../yang/xpath/evaluate.js';
import { constant, inTop, joined, path } from './arbitraries.js';
import { expression, schema } from './sample.js';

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
