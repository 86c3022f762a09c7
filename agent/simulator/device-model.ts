import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Log } from '../../datastore/log.js';
import { SetupError } from '../../datastore/setup-error.js';
import type { Mutable } from '../../yang/compiler/units.js';
import { throwIfAny } from '../../yang/error.js';
import { loadWithMounts } from '../../yang/files/load-mounts.js';
import { loadWithShipped } from '../../yang/files/load-with-shipped.js';
import { allModuleFilesIn, isFolder, isModuleName } from '../../yang/files/module-listing.js';
import type { Module, Schema } from '../../yang/schema/schema.js';
import { outlineOf } from '../../yang/syntax/outline.js';
import { agentFeatures, logRelaxations } from '../lifecycle/agent-schema.js';
import type { AgentOptions, ModuleOptions } from '../options.js';
import { cloneFilesIn, isClone } from './clone-files.js';
import { listedModules, newestModules } from './module-choice.js';
import { isDataFile, moduleListsIn, readModuleList } from './module-list-file.js';

/** What a folder says of a kind of device. Any number of devices can share one. */
export interface DeviceModel {
  readonly schema: Schema;
  /** The file with the configuration of a cloned server. */
  readonly init?: string;
  /** The file with its state. */
  readonly operational?: string;
}

/** `yang` may also hold modules' names, and files with a device's hello or YANG library. */
export type DeviceModelOptions = ModuleOptions & Pick<AgentOptions, 'distinctStartup' | 'urlDir'>;

/** The user's modules, and of ours only what the protocols need. `log` is told what is left out. */
export function loadDeviceModel(options: DeviceModelOptions, log?: Log): DeviceModel {
  const { yang = [], searchPath = [] } = options;
  const folders = yang.filter(isFolder);
  const names = yang.filter(isModuleName);
  const files = yang.filter((word) => !folders.includes(word) && !names.includes(word));
  const named = files.filter((file) => !isDataFile(file));
  const found = folders.flatMap(modulesIn);
  const clone = folders.filter(isClone).map(cloneFilesIn)[0];
  // Nobody can mend the modules of a server that runs on them.
  const lenient = options.lenient ?? clone !== undefined;
  const onOmission = (reason: string) => log?.warn({ reason }, 'modules are left out');

  const givenLists = files.filter(isDataFile);
  const lists =
    givenLists.length > 0 ? givenLists : clone ? [clone.library] : ownListOf(folders, log);
  const choice =
    lists.length > 0
      ? listedModules(lists.flatMap(readModuleList), named, [
          ...found,
          ...searchPath.flatMap(allModuleFilesIn),
        ])
      : newestModules(named, found, names);
  const gaps = choice.gaps ?? [];
  if (!lenient) {
    const position = { file: lists[0], line: 1, column: 1 };
    const advice = 'Add its file, or give --lenient.';
    throwIfAny(
      gaps.map(({ message }) => ({
        tag: 'invalid-value',
        message: `${message} ${advice}`,
        position,
      })),
    );
  }
  choice.omissions.forEach(onOmission);

  const schema = loadWithMounts(loadWithShipped, {
    isStandIn: true,
    files: choice.files,
    imports: choice.imports,
    modules: [...names, ...(choice.modules ?? [])],
    searchPath: [...folders, ...searchPath],
    features: { ...choice.features, ...agentFeatures(options) },
    anchoredPatterns: options.anchoredPatterns,
    lenient,
    onOmission,
    extData: options.extData ?? (clone && existsSync(clone.mounts) ? clone.mounts : undefined),
  });
  implementIdentities(schema);
  const unmet = gaps.map(
    ({ message, isLeftOut }) => ({ kind: isLeftOut ? 'module' : 'statement', message }) as const,
  );
  logRelaxations([...unmet, ...(schema.relaxations ?? [])], log);
  const operational = clone && existsSync(clone.state) ? clone.state : undefined;
  return { schema, init: clone?.config, operational };
}

/**
 * An identity is a value only if its module is implemented (RFC 7950 9.10.2). Devices accept them
 * from modules that they call imported, and folders leave those out.
 */
function implementIdentities(schema: Schema): void {
  for (const module of schema.modules) {
    const hasValues = [...module.identities.values()].some(({ bases }) => bases.length > 0);
    if (!hasValues || module.implemented || schema.moduleNamed(module.name) !== module) continue;
    if ([module, ...module.submodules].some((text) => outlineOf(text).shapesTree)) continue;
    (module as Mutable<Module>).implemented = true;
  }
}

function modulesIn(folder: string): string[] {
  const files = allModuleFilesIn(folder);
  if (files.length > 0) return files;
  throw new SetupError(`There is no .yang file in ${folder} or its subfolders.`);
}

/** A folder for one kind of device says by itself what that implements. One for several does not. */
function ownListOf([folder, ...others]: readonly string[], log?: Log): string[] {
  const files = folder === undefined || others.length > 0 ? [] : moduleListsIn(folder);
  const [file] = files;
  if (files.length > 1) {
    const lists = files.map((each) => basename(each));
    log?.info(
      { lists },
      'serving every module; name one of these files too for those of one device',
    );
    return [];
  }
  if (file) log?.info({ file }, 'serving the modules that this file lists');
  return files;
}
