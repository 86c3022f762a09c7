// For completion: a page of the values that a leaf has.
import { type PathPattern, quoteLiteral } from '../../../yang/data/path.js';
import type { Branch } from '../../../yang/data/tree.js';
import type { DataSchema } from '../../../yang/schema/schema.js';
import { namesModules } from '../../../yang/types/union.js';
import { textOf, type Value } from '../../../yang/types/value.js';
import type { Work } from '../../../yang/work.js';
import { escapeText, formatDeclaration } from '../../../yang/xml/escape.js';
import { isOpen } from '../language/paths.js';
import type { Device, Source } from './device.js';
import { narrow, valuesBelow } from './narrow.js';

const PAGE = 100;

/** The first values at `path` that start with `typed`. */
export function* firstValues(
  root: Branch,
  path: PathPattern,
  typed: string,
): Work<{ values: Value[]; hasMore: boolean }> {
  const values: Value[] = [];
  const nodes = path.map(({ node }) => node as DataSchema);
  for (const value of valuesBelow(yield* narrow(root, path), nodes)) {
    if (textOf(value).startsWith(typed) && values.push(value) > PAGE) break;
    yield;
  }
  return { values: values.slice(0, PAGE), hasMore: values.length > PAGE };
}

/** A tree that has those values. Where the server cannot page, it has every value of the leaf. */
export function readPage(
  device: Device,
  source: Source,
  path: PathPattern,
  typed: string,
): Promise<Branch> {
  const pagination = device.schema.moduleNamed('ietf-list-pagination-nc');
  const [list, leaf] = [path.at(-2), path.at(-1)?.node];
  const isOneList = list?.node.kind === 'list' && path.findIndex(isOpen) === path.length - 2;
  if (!pagination?.implemented || !isOneList || leaf?.module !== list.node.module)
    return device.read(source, [path]);

  const conditions = list.node.keys.flatMap(({ name, type }, at) => {
    const key = list.keys?.[at];
    return key === undefined || namesModules(type) ? [] : [`${name}=${quoteLiteral(textOf(key))}`];
  });
  if (typed !== '') conditions.push(`starts-with(${leaf.name},${quoteLiteral(typed)})`);
  const where =
    conditions.length > 0 ? `<where>${escapeText(conditions.join(' and '))}</where>` : '';
  return device.read(
    source,
    [path.with(-2, { node: list.node })],
    `<list-pagination${formatDeclaration('', pagination.namespace)}>${where}<limit>${PAGE + 1}</limit></list-pagination>`,
  );
}
