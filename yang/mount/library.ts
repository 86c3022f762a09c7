// The modules of a mounted schema, from a YANG library (RFC 8525, or else RFC 7895).
import type { CompileOptions } from '../compiler/compile-schema.js';
import type { ModulePlace, ModuleSearch, ModuleSource } from '../compiler/sources.js';
import type { Schema } from '../schema/schema.js';
import { closestName } from '../suggest.js';
import { outlineOf, topNameOf } from '../syntax/outline.js';
import { localName } from '../types/explain.js';
import { checkNames, type Item, itemIn, itemsIn, requiredText } from './ext-data.js';

export interface ListedModule {
  readonly name: string;
  readonly revision?: string;
  readonly implemented: boolean;
  readonly features: readonly string[];
}

export type Library = readonly ListedModule[];

/** How a mounted schema is compiled. */
export interface MountCompiler {
  readonly search: ModuleSearch;
  readonly compile: (options: Pick<CompileOptions, 'modules' | 'features' | 'search'>) => Schema;
  /** Modules that are mounted whether or not a library lists them. */
  readonly implied?: readonly string[];
}

const MEMBERS = ['name', 'revision', 'namespace', 'location', 'submodule', 'feature', 'deviation'];

/** Undefined if `parent` has none. */
export function libraryIn(parent: Item | undefined): Library | undefined {
  const library = itemIn(parent, 'yang-library');
  const sets = setsInUse(library);
  if (sets.length > 0) {
    return sets.flatMap((set) => {
      checkNames(set, ['name', 'module', 'import-only-module']);
      const modules = set.children.filter(({ name }) => name !== 'name');
      return modules.map((item) => listed(item, item.name === 'module', MEMBERS));
    });
  }
  const legacy = itemsIn(itemIn(parent, 'modules-state'), 'module');
  if (legacy.length === 0) return undefined;
  return legacy.map((item) =>
    listed(item, itemIn(item, 'conformance-type')?.text !== 'import', [
      ...MEMBERS,
      'schema',
      'conformance-type',
    ]),
  );
}

/** Those of the operational datastore, whose schema holds that of every other (RFC 8342 5.3). */
function setsInUse(library: Item | undefined): Item[] {
  const nameOf = (item: Item) => localName(itemIn(item, 'name')?.text ?? '');
  const datastore = itemsIn(library, 'datastore').find((each) => nameOf(each) === 'operational');
  const wanted = itemIn(datastore, 'schema')?.text;
  const schema = itemsIn(library, 'schema').find((each) => itemIn(each, 'name')?.text === wanted);
  const names = itemsIn(schema, 'module-set').map(({ text }) => text);
  return itemsIn(library, 'module-set').filter(
    (set) => !schema || names.includes(requiredText(set, 'name')),
  );
}

function listed(item: Item, implemented: boolean, members: readonly string[]): ListedModule {
  const name = requiredText(item, 'name');
  // Other modules augment these entries, so only what looks like a slip is refused.
  const near = item.children.filter((child) => closestName(child.name, members));
  checkNames({ ...item, children: near }, members);
  const features = itemsIn(item, 'feature').map(({ text }) => text);
  return { name, revision: itemIn(item, 'revision')?.text || undefined, implemented, features };
}

/** `more` are implemented too. A feature is on only where the library says so. */
export function compileLibrary(
  library: Library,
  more: readonly string[],
  { search, compile, implied = [] }: MountCompiler,
): Schema {
  const implemented = library.filter((module) => module.implemented);
  const modules = new Set([
    ...implemented.map(({ name, revision }) => (revision ? `${name}@${revision}` : name)),
    ...[...implied, ...more].filter((name) => !implemented.some((each) => each.name === name)),
  ]);
  const options = {
    modules: [...modules],
    search: ((importer) => [
      pinned(library, search(importer)),
      ...search(importer),
    ]) satisfies ModuleSearch,
  };
  const features = Object.fromEntries(
    implemented.map(({ name }) => [name, featuresOf(library, name)]),
  );
  const schema = compile({ ...options, features });
  // Which other modules it takes is known only now.
  const unlisted = schema.modules.filter(
    ({ name, features: own }) => own.size > 0 && !Object.hasOwn(features, name),
  );
  if (unlisted.length === 0) return schema;
  const others = unlisted.map(({ name }) => [name, featuresOf(library, name)] as const);
  return compile({ ...options, features: { ...features, ...Object.fromEntries(others) } });
}

const featuresOf = (library: Library, name: string) => [
  ...new Set(library.flatMap((module) => (module.name === name ? module.features : []))),
];

/** An import without a revision gets the one that the library lists, if that can be found. */
function pinned(library: Library, places: readonly ModulePlace[]): ModulePlace {
  return {
    label: places[0]?.label ?? '',
    rank: -Infinity,
    names: () => [],
    candidatesFor(name) {
      const revisions = library.flatMap(
        (module) => (module.name === name && module.revision) || [],
      );
      if (revisions.length === 0) return [];
      return places
        .toSorted((a, b) => (a.rank ?? 0) - (b.rank ?? 0))
        .flatMap((place) => place.candidatesFor(name))
        .filter((each) =>
          revisions.includes(each.revision ?? outlineOf(each.read()).revision ?? ''),
        );
    },
  };
}

/** Offers the modules that the parent schema was given, before any that a search finds. */
export function placeOf(given: readonly ModuleSource[]): ModulePlace {
  const names = given.map(({ text }) => topNameOf(text));
  return {
    label: 'the given modules',
    rank: -1,
    names: () => names,
    candidatesFor: (name) =>
      given.filter((_, index) => names[index] === name).map((source) => ({ read: () => source })),
  };
}
