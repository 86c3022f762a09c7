import type { Branch } from '../../../yang/data/tree.js';
import type { Meter } from '../../../yang/meter.js';
import type { DataSchema, Schema } from '../../../yang/schema/schema.js';
import type { Work } from '../../../yang/work.js';
import { BoundTable } from '../../views/bound-table.js';
import { toneOf } from '../../views/tones.js';
import type { View, ViewTable } from '../../views/view.js';
import { ADAPTERS } from '../../views/views.js';
import type { Device } from '../device/device.js';
import { Refusal } from '../language/words.js';
import { DATA_FORMATS, formatData } from '../output/data.js';
import { type Span, styled } from '../output/line.js';
import { BYTES_PER_CELL, checkColumns } from '../output/list-tables.js';
import { layOutAll, type Table } from '../output/table.js';
import type { Action, Context } from './command.js';

export const boundTables = (schema: Schema, tables: readonly ViewTable[]): BoundTable[] =>
  tables.flatMap((table) => BoundTable.of(schema, table) ?? []);

export const readNodes = (
  device: Device,
  paths: readonly (readonly DataSchema[])[],
): Promise<Branch> =>
  device.read(
    'state',
    paths.map((nodes) => nodes.map((node) => ({ node }))),
  );

export function stateSpan(state: string): Span {
  const style = toneOf(state);
  return style === 'idle' ? state : { text: state, style };
}

export function showView({ device, user }: Context, view: View): Action {
  return {
    formats: DATA_FORMATS,
    async run(format) {
      const bound = boundTables(device.schema, view.tables);
      if (bound.length === 0)
        throw new Refusal(`This server has no model of ${view.description} that the shell knows.`);
      const wanted = format?.columns ?? [];
      checkColumns(
        wanted,
        bound.flatMap(({ columns }) => columns.map(({ title }) => title)),
      );
      const root = await readNodes(
        device,
        bound.flatMap((each) => each.pathsFor(each.columns)),
      );
      const idle = await idleAdapters(device, view);
      if (idle)
        await user.tell(styled('warn', `warning: there is no state to show, since ${idle}.`));
      if (format && format.name !== 'table') return formatData(device, root, [], format);

      const tables: Table[] = [];
      for (const each of bound)
        tables.push(await device.work(tableOf(each, root, wanted, device.memory)));
      const filled = tables.filter(({ rows }) => rows.length > 0);
      if (filled.length === 0) await user.tell(`There are no ${view.description}.`);
      const isPlain = view.tables.length === 1;
      return device.work(
        layOutAll(isPlain ? filled.map((table) => ({ ...table, title: undefined })) : filled),
      );
    },
  };
}

/** Trouble comes first. */
function* tableOf(
  bound: BoundTable,
  root: Branch,
  wanted: readonly string[],
  meter?: Meter,
): Work<Table> {
  const { title, name, state } = bound.table;
  const columns = bound.columns.filter(
    (each) => wanted.length === 0 || name.includes(each) || wanted.includes(each.title),
  );
  const [bad, warn, rest]: [Span[][], Span[][], Span[][]] = [[], [], []];
  for (const row of bound.rowsIn(root)) {
    meter?.charge(columns.length * BYTES_PER_CELL);
    const status = bound.stateOf(row);
    const cells = columns.map((column) =>
      column === state ? stateSpan(status) : bound.cell(row, column),
    );
    ({ bad, warn, good: rest, idle: rest })[toneOf(status)].push(cells);
    yield;
  }
  return { title, headings: columns.map((column) => column.title), rows: bad.concat(warn, rest) };
}

/** A clause, if the server is yangway and runs none of the view's adapters. */
async function idleAdapters(device: Device, view: View): Promise<string | undefined> {
  const adapters = BoundTable.of(device.schema, ADAPTERS);
  if (!adapters) return undefined;
  const root = await readNodes(device, adapters.pathsFor(adapters.columns));
  const own = Array.from(adapters.rowsIn(root), (row) => ({
    name: adapters.cell(row, ADAPTERS.name[0]),
    state: adapters.stateOf(row),
  })).filter(({ name }) => view.adapters.includes(name));
  if (own.length === 0 || own.some(({ state }) => state === 'running')) return undefined;
  return own.map(({ name, state }) => `the adapter ${name} is ${state}`).join(' and ');
}
