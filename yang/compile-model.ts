import { compileSchema } from './compiler/compile-schema.js';
import type { ModulePlace, ModuleSource } from './compiler/sources.js';
import { Model } from './model.js';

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
}

const sourceOf = (text: ModuleText): ModuleSource => (typeof text === 'string' ? { text } : text);

const candidateFor = (source: ModuleSource) => ({ read: () => source });

/** Compiles modules from their texts, touching no file. Throws a `YangError` with every fault. */
export function compileModel(
  modules: ModuleText | readonly ModuleText[],
  { imports = {}, features, anchoredPatterns }: CompileModelOptions = {},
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
  return new Model(compileSchema({ sources, search: () => [place], features, anchoredPatterns }));
}
