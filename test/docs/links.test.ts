import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { PAGES, projectText } from '../support/manual.js';
import { PROJECT } from '../support/needs.js';

const proseOf = (page: string) => projectText(page).replace(/^```[^]*?^```$/gm, '');

/** As GitHub makes them. */
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title!
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function resolves(page: string, link: string): boolean {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), decodeURI(path)) : page;
  return existsSync(join(PROJECT, target)) && (!anchor || anchorsOf(target).includes(anchor));
}

it.each(PAGES)('every link of %s within the project resolves', (page) => {
  const links = [
    ...proseOf(page)
      .replace(/`[^`]*`/g, '')
      .matchAll(/\]\(([^)\s]+)/g),
  ].map(([, link]) => link!);
  expect(links.filter((link) => !/^https?:/.test(link) && !resolves(page, link))).toEqual([]);
});

it('tells a broken link from a sound one', () => {
  const links = ['serve.md#limits', 'serve.md#limit', 'server.md'];
  expect(links.map((link) => resolves('docs/running/install.md', link))).toEqual([
    true,
    false,
    false,
  ]);
});
