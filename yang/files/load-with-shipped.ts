import type { ModulePlace, ModuleSource } from '../compiler/sources.js';
import { YangError } from '../error.js';
import type { Schema } from '../schema/schema.js';
import { outlineOf, topNameOf } from '../syntax/outline.js';
import { Concessions } from './concessions.js';
import type { LoadOptions } from './load-schema.js';
import { ModuleFiles } from './module-files.js';
import { withRank } from './module-folder.js';
import { DEVICE_MODULES, SHIPPED_MODULES } from './shipped-modules.js';

export interface ShippedOptions extends LoadOptions {
  /** Does without the modules that adapters implement. */
  readonly onlyProtocols?: boolean;
  /** Told in a sentence of each module that is left out, ours or the user's. */
  readonly onOmission?: (reason: string) => void;
}

/**
 * The shipped modules together with the user's.
 *
 * Ours keep their revisions, and so do their imports, whatever the search path holds; a published
 * file of the same revision takes the place of our rendering. A user's copy of a device module
 * replaces ours, with every feature on, and the device modules that build on ours are left out. A
 * user's copy of any other shipped module is not implemented. If all that does not compile, ours
 * give way further: see `Concessions`.
 */
export function loadWithShipped(options: ShippedOptions): Schema {
  const { files = [], searchPath = [], modules = [], onOmission, ...rest } = options;
  const disk = new ModuleFiles(searchPath);
  const pinned = pinnedPlace(disk);
  const shippedNames = new Set(disk.shipped.names());
  const isUsers = (name: string) => !shippedNames.has(name) || Object.hasOwn(DEVICE_MODULES, name);
  const given = [...(options.sources ?? []), ...disk.readAll(files)];
  const own = given.filter((source) => isUsers(topNameOf(source.text)));
  const concessions = new Concessions(disk, given, own, options.onlyProtocols);
  const search = (importer?: ModuleSource) => {
    const places = disk.placesFor(importer);
    if (importer && !pinned.holds(importer)) return places;
    return [
      pinned,
      ...places.filter((place) => place !== disk.shipped).map((place) => withRank(place, 1)),
    ];
  };
  const compileWith = (ours: readonly string[]) => {
    const features = Object.entries(SHIPPED_MODULES).filter(([name]) => ours.includes(name));
    try {
      return disk.compile({
        ...rest,
        sources: concessions.sources,
        search,
        modules: [...ours, ...modules],
        features: { ...Object.fromEntries(features), ...options.features },
      });
    } catch (error) {
      if (error instanceof YangError) return error;
      throw error;
    }
  };
  for (;;) {
    const { kept } = concessions;
    let outcome = compileWith(kept);
    if (outcome instanceof YangError) {
      // The user's module may build on nodes that we switch off, such as /routing-state.
      const fewer = kept.filter((name) => !onlySwitchesOff(name, disk));
      if (fewer.length < kept.length) outcome = compileWith(fewer);
    }
    if (!(outcome instanceof YangError)) {
      for (const reason of concessions.omissions) onOmission?.(reason);
      return outcome;
    }
    if (!concessions.makeFor(outcome.diagnostics)) throw outcome;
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
