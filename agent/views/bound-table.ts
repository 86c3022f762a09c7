import type { Branch, Child } from '../../yang/data/tree.js';
import type { BranchSchema, DataSchema, Schema } from '../../yang/schema/schema.js';
import { localName } from '../../yang/types/explain.js';
import { textOf, type Value } from '../../yang/types/value.js';
import { formatQuantity, formatTime } from './format.js';
import { instancesBelow, type Row, rowsAt } from './rows.js';
import type { Column, ViewTable } from './view.js';

type Nodes = readonly DataSchema[];

/** A view's table, with its paths found in one server's schema. */
export class BoundTable {
  private readonly sources = new Map<Column, { depth: number; nodes: Nodes }[]>();

  private constructor(
    readonly table: ViewTable,
    private readonly list: Nodes,
  ) {}

  /** Undefined if the server has no such list. */
  static of(schema: Schema, table: ViewTable): BoundTable | undefined {
    const [list] = resolve(schema.root, table.list.slice(1).split('/'));
    return list && new BoundTable(table, list);
  }

  /** In the order in which they are shown. */
  get columns(): Column[] {
    const { name, state, details, reason } = this.table;
    return [...name, state, ...details, reason].filter((column) => column !== undefined);
  }

  get hasState(): boolean {
    return this.sourcesOf(this.table.state).length > 0;
  }

  /** What has to be read for these columns and the state, from the root. */
  pathsFor(columns: readonly (Column | undefined)[]): Nodes[] {
    return [...columns, this.table.state, this.table.excuse].flatMap((column) =>
      this.sourcesOf(column).map(({ depth, nodes }) => [...this.list.slice(0, depth), ...nodes]),
    );
  }

  rowsIn(root: Branch): Iterable<Row> {
    return rowsAt([root], this.list);
  }

  stateOf(row: Row): string {
    return this.cell(row, this.table.excuse) || this.cell(row, this.table.state);
  }

  cell(row: Row, column: Column | undefined): string {
    const found = this.sourcesOf(column).map(({ depth, nodes }) =>
      instancesBelow(row[depth], nodes),
    );
    const all =
      column?.pick === 'first' ? (found.find(({ length }) => length > 0) ?? []) : found.flat();
    if (!column || all.length === 0) return '';
    const { as, pick, words = {} } = column;
    const texts = all.map((each) =>
      as === 'prefix' ? prefixOf(each as Branch) : textOf(each as Value),
    );
    if (as === 'sum' || as === 'bytes') {
      const sum = texts.reduce((total, text) => total + Number(text), 0);
      return as === 'sum' ? String(sum) : formatQuantity(sum, 'B');
    }
    const shown =
      pick === 'latest' ? texts.sort((a, b) => Date.parse(b) - Date.parse(a)).slice(0, 1) : texts;
    return shown
      .map((text) => (Object.hasOwn(words, text) ? words[text] : as ? FORMS[as](text) : text))
      .join(', ');
  }

  private sourcesOf(column: Column | undefined) {
    if (!column) return [];
    let sources = this.sources.get(column);
    if (sources) return sources;
    sources = column.from.flatMap((path) => {
      const names = path.split('/');
      const climbs = names.lastIndexOf('..') + 1;
      const depth = this.list.length - climbs;
      const from = this.list[depth - 1] as BranchSchema;
      return resolve(from, names.slice(climbs)).map((nodes) => ({ depth, nodes }));
    });
    this.sources.set(column, sources);
    return sources;
  }
}

const FORMS = {
  name: localName,
  time: formatTime,
  microseconds: (text: string) => `${Number(text) / 1000} ms`,
  prefix: (text: string) => text,
};

/** Several modules may add a node of one name. */
function resolve(parent: BranchSchema | DataSchema, [name, ...rest]: readonly string[]): Nodes[] {
  if (name === undefined) return [[]];
  const children = 'dataChildren' in parent ? parent.dataChildren : [];
  return children
    .filter((node) => name === node.name || name === `${node.module.name}:${node.name}`)
    .flatMap((node) => resolve(node, rest).map((below) => [node, ...below]));
}

function prefixOf(entry: Branch): string {
  const parts = ['ip', 'prefix-length'].flatMap((name): Child[] =>
    resolve(entry.schema, [name]).flatMap((nodes) => instancesBelow(entry, nodes)),
  );
  return (parts as Value[]).map(textOf).join('/');
}
