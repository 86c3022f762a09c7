// Any list as a table: a row for each entry, and a column for each leaf.
import type { PathPattern } from '../../../yang/data/path.js';
import { AnyContent, Branch, type Child, Entries } from '../../../yang/data/tree.js';
import type { Meter } from '../../../yang/meter.js';
import type { BranchSchema, DataSchema, Schema } from '../../../yang/schema/schema.js';
import { closestName, didYouMean } from '../../../yang/suggest.js';
import type { ValueSchema } from '../../../yang/types/describe.js';
import type { Value } from '../../../yang/types/value.js';
import type { Work } from '../../../yang/work.js';
import { counted } from '../../views/format.js';
import { instancesBelow, rowsAt } from '../../views/rows.js';
import { wordFor } from '../language/names.js';
import { isOpen } from '../language/paths.js';
import { shortText } from '../language/values.js';
import { Refusal } from '../language/words.js';
import type { Table } from './table.js';

type Nodes = readonly DataSchema[];

/** Of a list inside an entry, no more entries are named. */
const MOST_NAMED = 4;
export const BYTES_PER_CELL = 48;

/** For the last list on the path, or else for the lists below it. `wanted` names columns. */
export function* listTables(
  schema: Schema,
  root: Branch,
  path: PathPattern,
  wanted: readonly string[],
  meter?: Meter,
): Work<Table[]> {
  const nodes = path.map(({ node }) => node as DataSchema);
  const last = nodes.at(-1) ?? root.schema;
  const below =
    last.kind !== 'list' && 'dataChildren' in last ? endsBelow(last).filter(endsInList) : [];
  const above = nodes.slice(0, nodes.findLastIndex(({ kind }) => kind === 'list') + 1);
  const lists = below.length > 0 ? below.map((rest) => [...nodes, ...rest]) : [above];
  if (lists[0]?.length === 0) throw new Refusal('A table needs a list, and there is none here.');

  const plans = lists.map((list) => ({ list, columns: columnsOf(list, path) }));
  checkColumns(
    wanted,
    plans.flatMap(({ columns }) => columns.map(({ heading }) => heading)),
  );
  const tables: Table[] = [];
  for (const { list, columns: all } of plans) {
    const columns = all.filter(
      ({ heading, isKey }) => isKey || wanted.length === 0 || wanted.includes(heading),
    );
    const rows: string[][] = [];
    for (const row of rowsAt([root], list)) {
      meter?.charge(columns.length * BYTES_PER_CELL);
      rows.push(columns.map(({ depth, nodes }) => cellOf(schema, row[depth], nodes)));
      yield;
    }
    const title = lists.length > 1 ? list.slice(nodes.length).map(wordFor).join(' ') : undefined;
    if (rows.length > 0)
      tables.push({ title, headings: columns.map(({ heading }) => heading), rows });
  }
  return tables;
}

export function checkColumns(wanted: readonly string[], headings: readonly string[]): void {
  const unknown = wanted.find((name) => !headings.includes(name));
  if (unknown === undefined) return;
  throw new Refusal(
    `There is no column "${unknown}".${didYouMean(closestName(unknown, headings))}`,
  );
}

const endsInList = (nodes: Nodes) => nodes.at(-1)?.kind === 'list';

/** The ways through containers to all that is no container. */
const endsBelow = (parent: BranchSchema): Nodes[] =>
  parent.dataChildren.flatMap((node) =>
    node.kind === 'container' && node.dataChildren.length > 0
      ? endsBelow(node).map((rest) => [node, ...rest])
      : [[node]],
  );

/** First the keys of the lists above, where the path leaves them open. */
function columnsOf(list: Nodes, path: PathPattern) {
  const outer = list.slice(0, -1).flatMap((node, at) =>
    node.kind === 'list' && isOpen(path[at] ?? { node })
      ? node.keys.map((key) => ({
          depth: at + 1,
          nodes: [key],
          heading: `${node.name}/${key.name}`,
          isKey: true,
        }))
      : [],
  );
  const ends = endsBelow(list.at(-1) as BranchSchema);
  const uses = new Map<string | undefined, number>();
  for (const nodes of ends) uses.set(nodes.at(-1)?.name, (uses.get(nodes.at(-1)?.name) ?? 0) + 1);
  const own = ends.map((nodes) => {
    const end = nodes.at(-1) as DataSchema;
    const heading = uses.get(end.name) === 1 ? end.name : nodes.map(wordFor).join('/');
    return { depth: list.length, nodes, heading, isKey: end.kind === 'leaf' && end.isKey };
  });
  return [...outer, ...own];
}

function cellOf(schema: Schema, entry: Branch | undefined, nodes: Nodes): string {
  const node = nodes.at(-1) as DataSchema;
  const child = (instancesBelow(entry, nodes.slice(0, -1))[0] as Branch | undefined)?.get(node);
  if (!(child instanceof Entries)) return child === undefined ? '' : textIn(schema, node, child);
  const isNamed = child.size <= MOST_NAMED && (node.kind !== 'list' || node.keys.length > 0);
  return isNamed
    ? Array.from(child, (each) => textIn(schema, node, each)).join(', ')
    : `(${counted(child.size, 'item')})`;
}

function textIn(schema: Schema, node: DataSchema, child: Child): string {
  if (child instanceof Branch && node.kind === 'list') {
    return node.keys.map((key) => shortText(schema, key, child.get(key) ?? null)).join(' ');
  }
  if (child === null || child instanceof Branch || child instanceof AnyContent) return 'present';
  return shortText(schema, node as ValueSchema, child as Value);
}
