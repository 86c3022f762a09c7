import { compileSchema } from './compiler/compile-schema.js';
import type { ModulePlace, ModuleSource } from './compiler/sources.js';
import { type DataInput, sourceFileOf } from './document/source-file.js';
import { Model } from './model.js';
import { readExtData } from './mount/ext-data.js';
import { type MountCompiler, placeOf } from './mount/library.js';
import { mountSchemas } from './mount/mount-schemas.js';

/** The text of a module or submodule; with a `file`, problems name it. */
export type ModuleText = string | ModuleSource;

export interface ModelOptions {
  /** By module name, the only features that are on. A module that is not named has all of its own. */
  readonly features?: Readonly<Record<string, readonly string[]>>;
  /** Takes `^` and `$` at the ends of a pattern as anchors, as older OpenConfig modules do. */
  readonly anchoredPatterns?: boolean;
}

export interface CompileModelOptions extends ModelOptions {
  /** By name, the modules and submodules that the others import or include. */
  readonly imports?: Readonly<Record<string, ModuleText>>;
  /** `schema-mounts` and a YANG library (RFC 8528). The modules that it mounts are among the others. */
  readonly extData?: DataInput;
}

const sourceOf = (text: ModuleText): ModuleSource => (typeof text === 'string' ? { text } : text);

const candidateFor = (source: ModuleSource) => ({ read: () => source });

/** Compiles modules from their texts, touching no file. Throws a `YangError` with every fault. */
export function compileModel(
  modules: ModuleText | readonly ModuleText[],
  { imports = {}, features, anchoredPatterns, extData }: CompileModelOptions = {},
): Model {
  const imported = new Map(
    Object.entries(imports).map(([name, text]) => [name, [candidateFor(sourceOf(text))]]),
  );
  const place: ModulePlace = {
    label: 'the option "imports"',
    candidatesFor: (name) => imported.get(name) ?? [],
    names: () => imported.keys(),
  };
  const sources = [modules].flat().map(sourceOf);
  const schema = compileSchema({ sources, search: () => [place], features, anchoredPatterns });
  if (extData === undefined) return new Model(schema);
  const places = [placeOf(sources), place];
  const compile: MountCompiler['compile'] = (chosen) =>
    compileSchema({ ...chosen, anchoredPatterns });
  return new Model(
    mountSchemas(schema, readExtData(sourceFileOf(extData)), { search: () => places, compile }),
  );
}
