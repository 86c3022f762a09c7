// Which of a folder's files a device implements.
import { basename } from 'node:path';
import { isProtocols } from '../../datastore/tree/protocol-data.js';
import type { FeatureSelection } from '../../yang/compiler/features.js';
import type { ModuleSource } from '../../yang/compiler/sources.js';
import type { ListedModule } from '../../yang/document/listed-modules.js';
import { isNamedAfter, newestOfEach } from '../../yang/files/import-graph.js';
import { ModuleFiles } from '../../yang/files/module-files.js';
import { readText } from '../../yang/files/read-text.js';
import { headerOf, topNameOf } from '../../yang/syntax/outline.js';

export interface ModuleChoice {
  readonly files: readonly string[];
  /** More modules to implement, by name. */
  readonly modules?: readonly string[];
  /** The listed revisions, which imports prefer. */
  readonly imports?: readonly string[];
  readonly features?: FeatureSelection;
  /** Sentences on what is passed over, as it was meant to be. */
  readonly omissions: readonly string[];
  /** Sentences on what the list names, and the folders lack. */
  readonly gaps?: readonly { readonly message: string; readonly isLeftOut: boolean }[];
}

type File = Required<ModuleSource>;

const EXAMPLES = 3;
const INTERFACES = 'ietf-interfaces';
const INTERFACE_TYPES = 'iana-if-type';

const nameOf = ({ text }: ModuleSource) => topNameOf(text);
const shippedFiles = (name: string) =>
  new ModuleFiles([]).shipped.candidatesFor(name).map((each) => each.read() as File);
/** By the text alone, since to parse a module that is large takes a second. */
const featuresIn = ({ text }: File) =>
  Array.from(text.matchAll(/(?<![\w-])feature\s+["']?([\w.-]+)/g), ([, name]) => name);
/** An include finds it, in the revision that its module asks for. */
const isIncluded = (file: File) => headerOf(file).isSubmodule && isNamedAfter(file, nameOf(file));

/** The newest of each module. One that is `named` as a file wins over those that were `found`. */
export function newestModules(
  named: readonly string[],
  found: readonly string[],
  names: readonly string[],
): ModuleChoice {
  const own = named.map(read);
  const dated = names.filter((name) => name.includes('@')).map((name) => name.replace(/@.*/, ''));
  const taken = new Set([...own.map(nameOf), ...dated]);
  const modules = found.map(read).filter((file) => !isIncluded(file) && !taken.has(nameOf(file)));
  const chosen = [...own, ...(newestOfEach(modules) as File[])];
  const texts = new Map(chosen.map((file) => [nameOf(file), file.text]));
  const others = modules.filter((file) => texts.get(nameOf(file)) !== file.text);
  // Nothing imports the types of interfaces, and without them none can be made.
  const has = (name: string) => texts.has(name) || taken.has(name) || names.includes(name);
  const hasInterfaces =
    has(INTERFACES) ||
    [...chosen, ...names.flatMap(shippedFiles)].some((file) =>
      headerOf(file).imports.includes(INTERFACES),
    );
  return {
    files: chosen.map(({ file }) => file),
    modules: hasInterfaces && !has(INTERFACE_TYPES) ? [INTERFACE_TYPES] : [],
    omissions: omission(others, 'for a newer revision or another copy'),
  };
}

/** What a device lists, in its revisions and with its features, and the files that are `named`. */
export function listedModules(
  list: readonly ListedModule[],
  named: readonly string[],
  found: readonly string[],
): ModuleChoice {
  const copies = new Map<string, File[]>();
  for (const file of [...named, ...found].map(read)) {
    copies.set(nameOf(file), [...(copies.get(nameOf(file)) ?? []), file]);
  }
  const gaps: { message: string; isLeftOut: boolean }[] = [];
  const fileFor = ({ name, revision, implemented }: ListedModule): File | undefined => {
    const all = copies.get(name) ?? shippedFiles(name);
    const exact = all.filter((file) => !revision || headerOf(file).revision === revision);
    const [file] = newestOfEach(exact.length > 0 ? exact : all) as File[];
    if (!copies.has(name) && isProtocols(name)) return undefined;
    if (exact.length === 0 && implemented) {
      const lack = file
        ? `${file.file} has ${headerOf(file).revision ?? 'no revision'}`
        : 'no file has it';
      const message = `The device lists ${name}${revision ? `@${revision}` : ''}, and ${lack}.`;
      gaps.push({ message, isLeftOut: !file });
    }
    return file;
  };

  const implemented = implementedIn(list);
  const files = new Map(named.map(read).map((file) => [nameOf(file), file.file]));
  const features: Record<string, readonly string[]> = {};
  for (const module of implemented) {
    const file = fileFor(module);
    if (!file) continue;
    if (!files.has(module.name)) files.set(module.name, file.file);
    // Those of the protocols say what the agent does.
    if (!module.features || isProtocols(module.name) || headerOf(file).isSubmodule) continue;
    const parts = [file, ...headerOf(file).includes.flatMap((name) => copies.get(name) ?? [])];
    const defined = module.features.length > 0 ? parts.flatMap(featuresIn) : [];
    features[module.name] = module.features.filter((feature) => defined.includes(feature));
    for (const feature of module.features.filter((each) => !defined.includes(each))) {
      const message = `The device lists the feature ${feature}, and ${file.file} does not have it.`;
      gaps.push({ message, isLeftOut: false });
    }
  }
  const imports = list.flatMap((module) => (module.implemented ? [] : (fileFor(module) ?? [])));
  const listed = new Set(list.map(({ name }) => name));
  const unlisted = [...copies].flatMap(([name, [file]]) =>
    file && !listed.has(name) && !files.has(name) && !headerOf(file).isSubmodule ? file : [],
  );
  return {
    files: [...files.values()],
    imports: [
      ...files.values(),
      ...imports.filter((file) => !files.has(nameOf(file))).map(({ file }) => file),
    ],
    features,
    omissions: omission(unlisted, 'that the device does not list'),
    gaps,
  };
}

/** The first mention of each. A module that is named only as a deviation is implemented too. */
function implementedIn(list: readonly ListedModule[]): ListedModule[] {
  const implemented = list.filter((module) => module.implemented);
  const deviations = implemented
    .flatMap((module) => module.deviations ?? [])
    .map((name) => ({ name, implemented: true }));
  const byName = new Map<string, ListedModule>();
  for (const module of [...implemented, ...deviations]) {
    if (!byName.has(module.name)) byName.set(module.name, module);
  }
  return [...byName.values()];
}

function omission(files: readonly File[], why: string): string[] {
  if (files.length === 0) return [];
  const examples = files.slice(0, EXAMPLES).map(({ file }) => basename(file));
  const count = files.length === 1 ? '1 file' : `${files.length} files`;
  return [
    `Passed over ${count} ${why}: ${examples.join(', ')}${files.length > EXAMPLES ? ', …' : '.'}`,
  ];
}

/** One that cannot be read has no name here. The compiler says what is wrong with it. */
function read(file: string): File {
  try {
    return { file, text: readText(file) };
  } catch {
    return { file, text: '' };
  }
}
