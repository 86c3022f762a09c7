import type { ModulePlace, ModuleSource } from '../compiler/sources.js';
import { YangError } from '../error.js';
import type { Schema } from '../schema/schema.js';
import { type Outline, outlineOf, topNameOf } from '../syntax/outline.js';
import type { LoadOptions } from './load-schema.js';
import { ModuleFiles } from './module-files.js';
import { withRank } from './module-folder.js';
import { DEVICE_MODULES, SHIPPED_MODULES } from './shipped-modules.js';

/**
 * The shipped modules together with the user's.
 *
 * Ours keep their revisions, and so do their imports, whatever the search path holds; a published
 * file of the same revision takes the place of our rendering. A user's copy of a device module
 * replaces ours, with every feature on, and the device modules that build on ours are left out. A
 * user's copy of any other shipped module is not implemented.
 */
export function loadWithShipped(options: LoadOptions): Schema {
  const { files = [], searchPath = [], modules = [], ...rest } = options;
  const disk = new ModuleFiles(searchPath);
  const pinned = pinnedPlace(disk);
  const shippedNames = new Set(disk.shipped.names());
  const isUsers = (name: string) => !shippedNames.has(name) || Object.hasOwn(DEVICE_MODULES, name);
  const sources = [...(options.sources ?? []), ...disk.readAll(files)].filter((source) =>
    isUsers(topNameOf(source.text)),
  );
  const replaced = new Set(sources.map((source) => topNameOf(source.text)));
  const displaced = displacedBy(replaced, disk);
  const kept = Object.entries(SHIPPED_MODULES).filter(([name]) => !displaced.has(name));
  const search = (importer?: ModuleSource) => {
    const places = disk.placesFor(importer);
    if (importer && !pinned.holds(importer)) return places;
    return [
      pinned,
      ...places.filter((place) => place !== disk.shipped).map((place) => withRank(place, 1)),
    ];
  };
  const compileWith = (ours: typeof kept) =>
    disk.compile({
      ...rest,
      sources,
      search,
      modules: [...ours.map(([name]) => name), ...modules],
      features: { ...Object.fromEntries(ours), ...options.features },
    });
  try {
    return compileWith(kept);
  } catch (error) {
    // The user's module may build on nodes that we switch off, such as /routing-state.
    if (!(error instanceof YangError)) throw error;
    return compileWith(kept.filter(([name]) => !onlySwitchesOff(name, disk)));
  }
}

function onlySwitchesOff(name: string, disk: ModuleFiles): boolean {
  const [ours] = Object.hasOwn(DEVICE_MODULES, name) ? disk.shipped.candidatesFor(name) : [];
  return ours !== undefined && outlineOf(ours.read()).onlyDeviates;
}

/** Offers each shipped module in our revision only. */
function pinnedPlace(disk: ModuleFiles): ModulePlace & { holds(source: ModuleSource): boolean } {
  const chosen = new Map<string, ModuleSource | undefined>();
  const choose = (name: string) => {
    const ours = disk.shipped.candidatesFor(name)[0]?.read();
    const published = ours ? disk.searchPath.flatMap((place) => place.candidatesFor(name)) : [];
    const revision = ours && published.length > 0 && outlineOf(ours).revision;
    const same = published.find(
      (each) => (each.revision ?? outlineOf(each.read()).revision) === revision,
    );
    return same?.read() ?? ours;
  };
  return {
    label: disk.shipped.label,
    names: () => disk.shipped.names(),
    holds: (source) => [...chosen.values()].includes(source),
    candidatesFor(name) {
      const source = chosen.get(name) ?? choose(name);
      chosen.set(name, source);
      return source ? [{ read: () => source }] : [];
    },
  };
}

/** The replaced device modules, and those whose nodes stand on the nodes of one that is gone. */
function displacedBy(replaced: ReadonlySet<string>, disk: ModuleFiles): Set<string> {
  const names = Object.keys(DEVICE_MODULES);
  const gone = new Set(names.filter((name) => replaced.has(name)));
  if (gone.size === 0) return gone;
  const outlines = new Map<string, Outline>();
  for (const name of names) {
    for (const candidate of disk.shipped.candidatesFor(name))
      outlines.set(name, outlineOf(candidate.read()));
  }
  for (const name of gone) {
    if (!outlines.get(name)?.shapesTree) continue;
    for (const [other, { imports, shapesTree }] of outlines) {
      if (shapesTree && imports.includes(name)) gone.add(other);
    }
  }
  return gone;
}
