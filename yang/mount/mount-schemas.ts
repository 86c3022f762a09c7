// RFC 8528 3: which schema goes to which mount point.
import { YangError } from '../error.js';
import { mountLabelOf } from '../schema/mounts.js';
import type { BranchSchema, Expression, Mount, Schema } from '../schema/schema.js';
import { closestName, didYouMean } from '../suggest.js';
import { textOf, type Value } from '../types/value.js';
import { expressionOf } from '../xpath/evaluate.js';
import { typeOf } from '../xpath/syntax-facts.js';
import { type Item, type MountEntry, mountEntriesIn, refuse } from './ext-data.js';
import { withMounts } from './graft.js';
import { instancesIn, restrict } from './instances.js';
import { compileLibrary, type Library, libraryIn, type MountCompiler } from './library.js';

export const SCHEMA_MOUNT = 'ietf-yang-schema-mount';

type Point = Mount['point'];

/** What describes the mounts of one schema: the top of the file, or an instance of a mount point. */
interface Level {
  readonly item: Item | undefined;
  readonly entries: readonly MountEntry[];
  /** For a mount point whose instances in the file have none. */
  readonly library: Library | undefined;
}

/** Mounts what `extData` says on a schema that is not in use yet. Throws a YangError. */
export function mountSchemas(schema: Schema, extData: Item, compiler: MountCompiler): Schema {
  const entries = mountEntriesIn(extData);
  const result = mountOn(schema, { item: extData, entries, library: libraryIn(extData) }, compiler);
  const [first] = entries;
  if (result.mounts || !first) return result;
  return refuse(
    first,
    `Nothing is mounted, since the module "${first.module}" is not implemented.`,
  );
}

function mountOn(parent: Schema, level: Level, compiler: MountCompiler): Schema {
  const points = mountPointsIn(parent.root);
  const isHere = ({ module }: MountEntry) => parent.moduleNamed(module)?.implemented === true;
  // As in yanglint, the other entries hold for the schemas that are mounted.
  const inherited = { ...level, entries: level.entries.filter((entry) => !isHere(entry)) };
  const mounts = level.entries.filter(isHere).flatMap((entry) =>
    pointsOf(entry, points).map((point): Mount => {
      const { label, config, isInline, namespaces } = entry;
      const parentReferences = entry.parentReferences.map((item) =>
        parentReference(item, namespaces, parent),
      );
      const mount = { point, label, config, isInline, namespaces, parentReferences };
      return { ...mount, ...schemaFor(point, entry, inherited, compiler) };
    }),
  );

  return withMounts(parent, mounts);
}

export function mountPointsIn(parent: BranchSchema): Point[] {
  return parent.dataChildren.flatMap((node) => {
    if (node.kind !== 'container' && node.kind !== 'list') return [];
    return [...(mountLabelOf(node) === undefined ? [] : [node]), ...mountPointsIn(node)];
  });
}

function pointsOf(entry: MountEntry, points: readonly Point[]): Point[] {
  const own = points.filter(({ module }) => module.name === entry.module);
  const found = own.filter((point) => mountLabelOf(point) === entry.label);
  if (found.length > 0) return found;
  const advice = didYouMean(
    closestName(
      entry.label,
      own.flatMap((it) => mountLabelOf(it) ?? []),
    ),
  );
  return refuse(
    entry,
    `The module "${entry.module}" has no mount point "${entry.label}".${advice}`,
  );
}

function schemaFor(
  point: Point,
  entry: MountEntry,
  outer: Level,
  compiler: MountCompiler,
): Pick<Mount, 'schema' | 'schemaAt'> {
  const described = (outer.item ? instancesIn(outer.item, point) : []).flatMap((instance) => {
    const library = libraryIn(instance.item);
    return library ? [{ ...instance, library }] : [];
  });
  const [first] = described;
  const usual = (entry.isInline ? outer.library : undefined) ?? first?.library ?? outer.library;
  if (!usual) refuse(entry, `No YANG library says which modules are mounted at "${entry.label}".`);

  const item = described.find((each) => mountEntriesIn(each.item).length > 0)?.item;
  const inner = {
    item,
    entries: item ? mountEntriesIn(item) : outer.entries,
    library: outer.library,
  };
  const compile = (library: Library) => {
    const nests = inner.entries.some(({ module }) => library.some(({ name }) => name === module));
    return compileLibrary(library, nests ? [SCHEMA_MOUNT] : [], compiler);
  };

  const odd = described.filter(({ library }) => textOfLibrary(library) !== textOfLibrary(usual));
  if (!odd[0]) return { schema: mountOn(compile(usual), inner, compiler) };
  if (!entry.isInline) {
    refuse(
      odd[0].item,
      `"${entry.label}" is shared-schema, so all its instances have the same YANG library.`,
    );
  }
  const union = compile([usual, ...odd.map(({ library }) => library)].flat());
  const variants = odd.map((instance) => ({ ...instance, schema: compile(instance.library) }));
  const others = compile(usual);
  restrict(union, point, variants, others);
  const schemaAt = (path: readonly Value[]) =>
    variants.find(({ keys }) =>
      keys.every((key, index) => key === textOf(path.at(index - keys.length) ?? null)),
    )?.schema ?? others;
  return { schema: mountOn(union, inner, compiler), schemaAt };
}

const textOfLibrary = (library: Library) =>
  library
    .map((module) => JSON.stringify({ ...module, features: module.features.toSorted() }))
    .sort()
    .join();

function parentReference(
  { text, position }: Pick<Item, 'text' | 'position'>,
  namespaces: Mount['namespaces'],
  parent: Schema,
): Expression {
  const moduleOf = (prefix: string) =>
    // JSON has the names of modules in place of prefixes.
    Object.hasOwn(namespaces, prefix)
      ? parent.moduleWithNamespace(namespaces[prefix] ?? '')
      : parent.moduleNamed(prefix);
  let expression;
  try {
    expression = expressionOf(text, moduleOf);
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    return refuse({ position }, `The parent-reference is invalid. ${error.message}`);
  }
  const type = typeOf(expression.ast);
  if (type !== 'nodes')
    refuse({ position }, `The parent-reference "${text}" gives a ${type}, not a node-set.`);
  return { ...expression, position };
}
