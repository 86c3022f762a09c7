import type { ModuleSource } from '../compiler/sources.js';
import { YangError } from '../error.js';
import { headerOf, topNameOf } from '../syntax/outline.js';
import type { ModuleFiles } from './module-files.js';

/** Which of the user's files need which, as their headers tell it before anything is compiled. */
export class ImportGraph {
  private readonly byName: ReadonlyMap<string, ModuleSource>;
  private readonly needs = new Map<ModuleSource, ModuleSource[]>();

  constructor(
    private readonly disk: ModuleFiles,
    given: readonly ModuleSource[],
  ) {
    this.byName = new Map(given.map((source) => [topNameOf(source.text), source]));
  }

  /** The sources, and the user's files that they import or include, however indirectly. */
  withImports(sources: readonly ModuleSource[]): ModuleSource[] {
    const all = new Set(sources);
    for (const source of all) for (const needed of this.neededBy(source)) all.add(needed);
    return [...all];
  }

  private neededBy(source: ModuleSource): ModuleSource[] {
    const { imports, includes } = headerOf(source);
    const needed =
      this.needs.get(source) ??
      [...imports, ...includes].flatMap(
        (name) => this.byName.get(name) ?? this.beside(source, name) ?? [],
      );
    this.needs.set(source, needed);
    return needed;
  }

  /** The newest in the importer's own folder, or else on the search path. */
  private beside(importer: ModuleSource, name: string): ModuleSource | undefined {
    const places = this.disk.placesFor(importer).filter((place) => place !== this.disk.shipped);
    const copies = places.map((place) => place.candidatesFor(name)).find(({ length }) => length);
    try {
      return newestOfEach(copies?.map((candidate) => candidate.read()) ?? [])[0];
    } catch (error) {
      // The compiler reports a file that is not text.
      if (error instanceof YangError) return undefined;
      throw error;
    }
  }
}

/** One for each name, whatever the files are called. Of equal revisions, the first that is named after it. */
export function newestOfEach(sources: readonly ModuleSource[]): ModuleSource[] {
  const byName = new Map<string | ModuleSource, ModuleSource>();
  for (const source of sources) {
    const name = topNameOf(source.text);
    const rank = (each: ModuleSource) =>
      `${headerOf(each).revision ?? ''} ${isNamedAfter(each, name)}`;
    const earlier = byName.get(name);
    if (!earlier || rank(source) > rank(earlier)) byName.set(name || source, source);
  }
  return [...byName.values()];
}

/** RFC 7950 5.2. */
export const isNamedAfter = ({ file = '' }: ModuleSource, name: string): boolean =>
  file.replace(/^.*[/\\]/, '').replace(/(@.*)?\.yang$/i, '') === name;
