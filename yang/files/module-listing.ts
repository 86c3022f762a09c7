// The module files that a user's files and folders stand for.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { headerOf } from '../syntax/outline.js';
import { MAX_FOLDERS, mayHoldModules, moduleFilesIn } from './module-folder.js';
import { readText } from './read-text.js';

export interface ListingOptions {
  /** A folder also stands for the files in its subfolders. */
  readonly recursive?: boolean;
  readonly searchPath?: readonly string[];
}

export interface ModuleListing {
  readonly files: readonly string[];
  /** With `recursive`: the files of which `files` has a newer revision, or another copy. */
  readonly superseded: readonly string[];
  /** With `recursive`, it has the folders too: a module may import a superseded revision. */
  readonly searchPath: readonly string[];
  /** Without `recursive`: a sentence for each folder whose subfolders hold modules. */
  readonly omissions: readonly string[];
}

const EXAMPLES = 3;
const MODULE_NAME = /^[A-Za-z_][\w.-]*(?<!\.yang|\.yin|\.xml|\.json)(@\d{4}-\d\d-\d\d)?$/;

export const isFolder = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

/** A word of a command line that is neither a file nor a folder. */
export const isModuleName = (word: string): boolean => MODULE_NAME.test(word) && !existsSync(word);

/** With its subfolders, those nearer the top first. */
export const allModuleFilesIn = (top: string): string[] =>
  [top, ...subfoldersOf(top)].flatMap(moduleFilesIn);

/** Whatever is no folder is passed on as it is. */
export function listModules(given: readonly string[], options: ListingOptions): ModuleListing {
  const { recursive, searchPath = [] } = options;
  const folders = given.filter(isFolder);
  const filesIn = (path: string) => (folders.includes(path) ? moduleFilesIn(path) : [path]);
  if (recursive) {
    const found = folders.flatMap(allModuleFilesIn);
    const distinct = [...new Map(found.map((file) => [resolve(file), file])).values()];
    const newest = newestOfEach(distinct);
    return {
      files: [...given.filter((path) => !folders.includes(path)), ...newest],
      superseded: distinct.filter((file) => !newest.has(file)),
      searchPath: [...searchPath, ...folders],
      omissions: [],
    };
  }
  const files = given.flatMap(filesIn);
  const named = new Set([...files, ...searchPath].map((path) => resolve(path)));
  const omissions = folders.flatMap((folder) => omissionIn(folder, named));
  return { files, superseded: [], searchPath, omissions };
}

/** What the user has `named`, as a module or as a folder of imports, is not forgotten. */
function omissionIn(top: string, named: ReadonlySet<string>): string[] {
  const isLeft = (path: string) => !named.has(resolve(path));
  const files = subfoldersOf(top, MAX_FOLDERS)
    .filter(isLeft)
    .flatMap((folder) => orNothing(() => moduleFilesIn(folder)))
    .filter(isLeft);
  if (files.length === 0) return [];
  const count = files.length === 1 ? '1 .yang file' : `${files.length} .yang files`;
  const examples = files.slice(0, EXAMPLES).join(', ') + (files.length > EXAMPLES ? ', …' : '');
  return [
    `Left out ${count} in the subfolders of ${top}: ${examples}. Give --recursive to include subfolders.`,
  ];
}

/** Breadth first, through links too, each folder once. One that cannot be listed is among them. */
function subfoldersOf(top: string, most = Infinity): string[] {
  const folders = new Map([[realpathSync(top), top]]);
  for (const folder of folders.values()) {
    const entries = orNothing(() => readdirSync(folder, { withFileTypes: true }));
    const names = entries.filter((entry) => !entry.isFile()).map(({ name }) => name);
    for (const name of names.filter(mayHoldModules).sort()) {
      const path = join(folder, name);
      const [real] = orNothing(() => (isFolder(path) ? [realpathSync(path)] : []));
      if (real && !folders.has(real) && folders.size < most) folders.set(real, path);
    }
  }
  return [...folders.values()].slice(1);
}

/** Of equal revisions, the first. Only the files that have a namesake are read. */
function newestOfEach(files: readonly string[]): Set<string> {
  const revisionIn = (file: string) => headerOf({ text: readText(file) }).revision ?? '';
  const byName = new Map<string, string>();
  for (const file of files) {
    const name = basename(file).replace(/(@.*)?\.yang$/i, '');
    const earlier = byName.get(name);
    if (!earlier || revisionIn(file) > revisionIn(earlier)) byName.set(name, file);
  }
  return new Set(byName.values());
}

function orNothing<T>(list: () => T[]): T[] {
  try {
    return list();
  } catch {
    return [];
  }
}
