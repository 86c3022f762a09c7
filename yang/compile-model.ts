import {
  AWAITED,
  type Check,
  type ChecksOf,
  FLAG,
  optionsOf,
  recordOf,
  refuse,
  TEXTS,
} from './arguments/checks.js';
import { compileSchema } from './compiler/compile-schema.js';
import type { ModulePlace, ModuleSource } from './compiler/sources.js';
import { type DataInput, sourceFileOf } from './document/source-file.js';
import type { Diagnostic } from './error.js';
import { Model } from './model.js';
import { readExtData } from './mount/ext-data.js';
import { type MountCompiler, placeOf } from './mount/library.js';
import { mountSchemas } from './mount/mount-schemas.js';
import { TYPE_MODULES } from './type-modules.generated.js';

/** The text of a module or submodule; with a `file`, problems name it. */
export type ModuleText = string | ModuleSource;

export interface ModelOptions {
  /** By module name, the only features that are on. A module that is not named has all of its own. */
  readonly features?: Readonly<Record<string, readonly string[]>>;
  /** Takes `^` and `$` at the ends of a pattern as anchors, as older OpenConfig modules do. */
  readonly anchoredPatterns?: boolean;
}

export interface CompileModelOptions extends ModelOptions {
  /** By name, the modules and submodules that the others import or include. The standard types are built in. */
  readonly imports?: Readonly<Record<string, ModuleText>>;
  /** `schema-mounts` and a YANG library (RFC 8528). The modules that it mounts are among the others. */
  readonly extData?: DataInput;
}

export const MODEL_CHECKS: ChecksOf<ModelOptions> = {
  features: recordOf(TEXTS),
  anchoredPatterns: FLAG,
};

const checkModule: Check = (module, what) => {
  const text = (module as Partial<ModuleSource> | undefined)?.text ?? module;
  if (typeof text !== 'string') refuse(module, what, 'the text of a module, or { text, file }');
};

const checkOptions = optionsOf({
  imports: recordOf(checkModule),
  extData: AWAITED,
  ...MODEL_CHECKS,
} satisfies ChecksOf<CompileModelOptions>);

const sourceOf = (text: ModuleText): ModuleSource => (typeof text === 'string' ? { text } : text);

function placeWith(
  texts: Readonly<Record<string, ModuleText>>,
  label: string,
  rank = 0,
): ModulePlace {
  const sources = new Map(Object.entries(texts).map(([name, text]) => [name, sourceOf(text)]));
  return {
    label,
    rank,
    candidatesFor(name) {
      const source = sources.get(name);
      return source ? [{ read: () => source }] : [];
    },
    names: () => sources.keys(),
  };
}

/** Compiles modules from their texts, touching no file. Throws a `YangError` with every fault. */
export function compileModel(
  modules: ModuleText | readonly ModuleText[],
  options: CompileModelOptions = {},
): Model {
  for (const module of [modules].flat()) checkModule(module, 'compileModel: a module');
  // `texts.map(compileModel)` passes an index, which does no harm.
  if (typeof options !== 'number') checkOptions(options, 'compileModel: options');
  const { imports = {}, features, anchoredPatterns, extData } = options;
  const imported = [
    placeWith(imports, 'the option "imports"'),
    placeWith(TYPE_MODULES, 'the built-in type modules', 1),
  ];
  const sources = [modules].flat().map(sourceOf);
  const warnings: Diagnostic[] = [];
  const onWarning = (warning: Diagnostic) => warnings.push(warning);
  const schema = compileSchema({
    sources,
    search: () => imported,
    features,
    anchoredPatterns,
    onWarning,
  });
  if (extData === undefined) return new Model(schema, warnings);
  const places = [placeOf(sources), ...imported];
  const compile: MountCompiler['compile'] = (chosen) =>
    compileSchema({ ...chosen, anchoredPatterns });
  const described = readExtData(sourceFileOf(extData));
  return new Model(mountSchemas(schema, described, { search: () => places, compile }), warnings);
}
