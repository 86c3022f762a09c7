import { type Dirent, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Candidate, ModulePlace, ModuleSource } from '../compiler/sources.js';

/** RFC 7950 5.2. */
const FILE_NAME = /^([^@]+)(?:@.*)?\.yang$/i;
const REVISION = /@(\d{4}-\d\d-\d\d)\.yang$/i;
/** Keeps a search of `/` or a home folder short. */
export const MAX_FOLDERS = 5000;

/** The module files directly in a folder, by name. */
export function moduleFilesIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(isModuleFile);
  return entries.map(({ name }) => join(folder, name)).sort();
}

export function withRank(place: ModulePlace, rank: number): ModulePlace {
  return {
    label: place.label,
    rank,
    names: () => place.names(),
    candidatesFor: (name) => place.candidatesFor(name),
  };
}

/** A folder of modules. It is listed, and its files are read, on first use. */
export class ModuleFolder implements ModulePlace {
  readonly label: string;
  readonly rank?: number;
  private readonly subfolders?: boolean;
  private index?: Map<string, string[]>;

  constructor(
    private readonly path: string,
    private readonly read: (file: string) => ModuleSource,
    options: { label?: string; rank?: number; subfolders?: boolean } = {},
  ) {
    this.label = options.label ?? path;
    this.rank = options.rank;
    this.subfolders = options.subfolders;
  }

  candidatesFor(name: string): Candidate[] {
    const files = this.files().get(name) ?? [];
    return files.map((file) => ({
      revision: REVISION.exec(file)?.[1],
      read: () => this.read(file),
    }));
  }

  names(): Iterable<string> {
    return this.files().keys();
  }

  /** Breadth first, so that of two equal revisions the one nearer the top is taken. */
  private files(): Map<string, string[]> {
    if (this.index) return this.index;
    const index = new Map<string, string[]>();
    const folders = [this.path];
    for (const folder of folders) {
      for (const entry of entriesOf(folder)) {
        const path = join(folder, entry.name);
        const name = isModuleFile(entry) ? FILE_NAME.exec(entry.name)?.[1] : undefined;
        if (name !== undefined) index.set(name, [...(index.get(name) ?? []), path]);
        else if (this.subfolders && isSearched(entry) && folders.length < MAX_FOLDERS) {
          folders.push(path);
        }
      }
    }
    return (this.index = index);
  }
}

const isModuleFile = (entry: Dirent) =>
  !entry.isDirectory() && !entry.name.startsWith('.') && FILE_NAME.test(entry.name);

export const mayHoldModules = (folder: string): boolean =>
  !folder.startsWith('.') && folder !== 'node_modules';

const isSearched = (entry: Dirent) => entry.isDirectory() && mayHoldModules(entry.name);

/** A folder that cannot be listed holds no modules. */
function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch {
    return [];
  }
}
