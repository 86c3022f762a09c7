import type { ModulePlace, ModuleSource } from '../compiler/sources.js';
import { YangError } from '../error.js';
import { placeOf } from '../mount/library.js';
import type { Schema } from '../schema/schema.js';
import { outlineOf } from '../syntax/outline.js';
import { Concessions } from './concessions.js';
import { Exclusions } from './exclusions.js';
import type { LoadOptions } from './load-schema.js';
import { ModuleFiles } from './module-files.js';
import { withRank } from './module-folder.js';
import { DEVICE_MODULES } from './shipped-modules.js';
import { YIELDING_MODULES } from './yielding-modules.js';

export interface ShippedOptions extends LoadOptions {
  /** Of ours only the protocols' modules, and even of those the user's copies win. */
  readonly isStandIn?: boolean;
  /** The files that the user's modules import in preference to any other of their names. */
  readonly imports?: readonly string[];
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
  const { searchPath = [], onOmission, isStandIn, imports = [] } = options;
  const disk = new ModuleFiles(searchPath, options.unsaved);
  const exclusions = new Exclusions(disk, options);
  const concessions = new Concessions(disk, exclusions.given, isStandIn);
  const pinned = pinnedPlace(disk, concessions);
  // A trial leaves out most of the user's modules, and must still find them.
  const named = [...concessions.sources, ...disk.readAll(imports)];
  const preferred = named.length > 0 ? [withRank(placeOf(named), -2)] : [];
  const search = (importer?: ModuleSource) => {
    const places = disk.placesFor(importer);
    if (importer && !pinned.holds(importer) && !concessions.standsForOurs(importer))
      return [...preferred, ...places];
    return [
      pinned,
      ...places.filter((place) => place !== disk.shipped).map((place) => withRank(place, 1)),
    ];
  };
  const compileWith = (ours: readonly string[], users: LoadOptions) => {
    try {
      const selection = exclusions.narrow({
        ...users,
        features: concessions.featuresFor(ours, users.features),
      });
      const names = [...ours, ...(selection.modules ?? [])];
      return disk.compile({
        ...users,
        ...selection,
        modules: names,
        search,
        yielding: YIELDING_MODULES,
      });
    } catch (error) {
      if (error instanceof YangError) return error;
      throw error;
    }
  };
  let switchesOff = true;
  /** The user's module may build on nodes that we switch off, such as /routing-state. */
  const attempt = (users: LoadOptions) => {
    const { kept } = concessions;
    const fewer = kept.filter((name) => !onlySwitchesOff(name, disk));
    const first = compileWith(switchesOff ? kept : fewer, users);
    if (!(first instanceof YangError && switchesOff && fewer.length < kept.length)) return first;
    const second = compileWith(fewer, users);
    switchesOff = second instanceof YangError;
    return second;
  };

  for (let isSettled = false; !isSettled;) {
    const sources = concessions.trialSources();
    if (sources.length === 0 || (sources.length === concessions.sources.length && !options.lenient))
      break;
    const outcome = attempt({ sources, anchoredPatterns: options.anchoredPatterns });
    isSettled = !(outcome instanceof YangError && concessions.makeFor(outcome.diagnostics));
  }
  for (;;) {
    const outcome = attempt({ ...options, sources: concessions.sources });
    if (!(outcome instanceof YangError)) {
      for (const reason of concessions.omissions) onOmission?.(reason);
      return exclusions.finish(outcome);
    }
    const { diagnostics } = outcome;
    if (!concessions.makeFor(diagnostics) && !exclusions.makeFor(diagnostics)) throw outcome;
  }
}

function onlySwitchesOff(name: string, disk: ModuleFiles): boolean {
  const [ours] = Object.hasOwn(DEVICE_MODULES, name) ? disk.shipped.candidatesFor(name) : [];
  return ours !== undefined && outlineOf(ours.read()).onlyDeviates;
}

/** Offers each shipped module in our revision only. */
function pinnedPlace(
  disk: ModuleFiles,
  concessions: Concessions,
): ModulePlace & { holds(source: ModuleSource): boolean } {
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
      const source = concessions.adapted(name) ?? chosen.get(name) ?? choose(name);
      chosen.set(name, source);
      return source ? [{ read: () => source }] : [];
    },
  };
}
