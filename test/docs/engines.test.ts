import { expect, it } from 'vitest';
import { PAGES, projectText } from '../support/manual.js';

const GENERAL = ['getting-started', 'labs', 'undo', 'bfd-at-scale'].map(
  (name) => `docs/engines/${name}.md`,
);
const ENGINES = PAGES.filter((page) => page.startsWith('docs/engines/') && !GENERAL.includes(page));

it.each(ENGINES)('%s opens with the task', (page) => {
  const titles = projectText(page).match(/(?<=^## ).*/gm)!;
  expect(titles.slice(0, 3)).toEqual(['Set it up', 'See that it works', 'If it does not work']);
});
