import { dirname } from 'node:path';
import type { ModuleSource } from '../compiler/sources.js';
import { sourceFileOf } from '../document/source-file.js';
import { mountEntriesIn, readExtData } from '../mount/ext-data.js';
import { placeOf } from '../mount/library.js';
import { mountSchemas, SCHEMA_MOUNT } from '../mount/mount-schemas.js';
import type { Schema } from '../schema/schema.js';
import type { LoadOptions } from './load-schema.js';
import { ModuleFiles } from './module-files.js';
import { readBytes } from './read-text.js';

export interface MountOptions extends LoadOptions {
  /** A file with `schema-mounts` and the YANG library of what is mounted (RFC 8528). */
  readonly extData?: string;
}

/** RFC 8528 3.3: every mounted schema has a YANG library. */
const IMPLIED = ['ietf-yang-library', 'ietf-datastores'];

/** What `load` gives, with the schemas that `extData` mounts on it. */
export function loadWithMounts<Options extends LoadOptions>(
  load: (options: Options) => Schema,
  options: Options & MountOptions,
): Schema {
  const { extData, files = [], searchPath = [], sources = [], modules = [] } = options;
  if (extData === undefined) return load(options);
  const described = readExtData(sourceFileOf(readBytes(extData), extData));
  const disk = new ModuleFiles(searchPath);
  const given = [...sources, ...disk.readAll(files)];
  const shipped = new Set(disk.shipped.names());
  const needed = [SCHEMA_MOUNT, ...mountEntriesIn(described).map(({ module }) => module)];
  const isNamed = (name: string) => modules.some((each) => each.split('@')[0] === name);
  const ours = new Set(needed.filter((name) => shipped.has(name) && !isNamed(name)));
  const schema = load({ ...options, modules: [...modules, ...ours] });

  // A mounted module is sought among the parent's, beside them, and beside the file that lists it.
  const own = placeOf(given);
  const neighbours = [...given, { text: '', file: extData }];
  const oneOfEachFolder = new Map(neighbours.map((each) => [dirname(each.file ?? extData), each]));
  const folders = [...oneOfEachFolder.values()].flatMap((each) => disk.placesFor(each).slice(0, 1));
  const search = (importer?: ModuleSource) => [own, ...disk.placesFor(importer), ...folders];
  return mountSchemas(schema, described, {
    search,
    compile: (chosen) =>
      disk.compile({
        ...chosen,
        anchoredPatterns: options.anchoredPatterns,
        lenient: options.lenient,
      }),
    implied: IMPLIED,
  });
}
