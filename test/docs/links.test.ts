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

const linksOf = (page: string) =>
  [
    ...proseOf(page)
      .replace(/`[^`]*`/g, '')
      .matchAll(/\]\(([^)\s]+)/g),
  ].map(([, link]) => link!);

function resolves(page: string, link: string): boolean {
  const [path, anchor] = link.split('#');
  const target = path ? join(dirname(page), decodeURI(path)) : page;
  return existsSync(join(PROJECT, target)) && (!anchor || anchorsOf(target).includes(anchor));
}

it.each(PAGES)('every link of %s within the project resolves', (page) => {
  const links = linksOf(page).filter((link) => !/^https?:/.test(link));
  expect(links.filter((link) => !resolves(page, link))).toEqual([]);
});

it('tells a broken link from a sound one', () => {
  const links = ['serve.md#limits', 'serve.md#limit', 'server.md'];
  expect(links.map((link) => resolves('docs/running/install.md', link))).toEqual([
    true,
    false,
    false,
  ]);
});

it('lists every page in the index', () => {
  const index = 'docs/README.md';
  const listed = [index, ...linksOf(index).map((link) => join('docs', link))];
  expect(PAGES.filter((page) => !listed.includes(page))).toEqual([]);
});

it.each(PAGES)('every source path that %s names exists', (page) => {
  const source = /`((?:agent|adapters|client|datastore|yang|test|bench|examples)\/[\w./-]*)`/g;
  const paths = [...proseOf(page).matchAll(source)].map(([, path]) => path!);
  expect(paths.filter((path) => !existsSync(join(PROJECT, path)))).toEqual([]);
});
