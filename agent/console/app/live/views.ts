import type { View } from '../../../views/view.js';
import { ADAPTERS, VIEWS } from '../../../views/views.js';

const FIRST = 'bfd';

export const LIVE_VIEWS: readonly View[] = [
  ...VIEWS.toSorted((a, b) => Number(b.name === FIRST) - Number(a.name === FIRST)),
  { name: 'adapters', description: 'adapters', adapters: [], tables: [ADAPTERS] },
];

/** To the table with this title, or to its rows in one state. */
export function tableLink(title: string, state?: string): string {
  const view = LIVE_VIEWS.find(({ tables }) => tables.some((table) => table.title === title));
  return `#/live/${view?.name}?${new URLSearchParams({ title, ...(state && { state }) }).toString()}`;
}
