import type { Work } from '../../../yang/work.js';
import { type Line, type Lines, plainText, type Span, styled, widthOf } from './line.js';

export interface Table {
  readonly title?: string | undefined;
  readonly headings: readonly string[];
  readonly rows: readonly (readonly Span[])[];
}

/** A longer cell pushes only its own row aside. */
const WIDEST = 60;

/** Columns that are empty in every row are left out. */
export function* layOut({ title, headings, rows }: Table): Work<Lines> {
  const widths = headings.map(() => 0);
  for (const row of rows) {
    row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, widthOfCell(cell))));
    yield;
  }
  const columns = headings.flatMap((heading, at) =>
    widths[at] ? [{ at, width: Math.max(Math.min(widths[at], WIDEST), heading.length) }] : [],
  );
  const lineOf = (row: readonly Span[]): Line =>
    columns.flatMap(({ at, width }, index) => {
      const cell = row[at] || '-';
      const isLast = index === columns.length - 1;
      return isLast ? [cell] : [cell, ' '.repeat(Math.max(width - widthOfCell(cell), 0) + 2)];
    });
  function* lines(): Lines {
    if (title !== undefined) yield styled('heading', title);
    if (headings.some(Boolean)) yield styled('heading', plainText(lineOf(headings)));
    for (const row of rows) yield lineOf(row);
  }
  return lines();
}

const widthOfCell = (cell: Span) => widthOf(typeof cell === 'string' ? cell : cell.text);

/** One after another, with an empty line between. */
export function* layOutAll(tables: readonly Table[]): Work<Lines> {
  const parts: Lines[] = [];
  for (const table of tables) parts.push(yield* layOut(table));
  function* lines(): Lines {
    for (const [index, part] of parts.entries()) {
      if (index > 0) yield '';
      yield* part;
    }
  }
  return lines();
}
