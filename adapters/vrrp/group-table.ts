import { isDeepStrictEqual } from 'node:util';
import type { Log } from '../../datastore/log.js';
import type { ItemChange } from '../runtime/engine/messages.js';
import type { Changes } from '../index.js';
import type { Monitor } from '../system/linux/netlink/monitor.js';
import { groupFault } from './check.js';
import { FAMILIES, INSTANCE, type InstanceConfig, IP, type Model } from './model.js';
import { type GroupId, groupKey, type GroupSpec } from './spec.js';
import { isTracking, Survey, watchTracked } from './tracking.js';
import { specOf } from './translate.js';

interface Entry {
  readonly config: InstanceConfig;
  spec: GroupSpec;
}

/** The groups as the engine is to run them. Each method returns what the engine must be told. */
export class GroupTable {
  readonly #entries = new Map<string, Entry>();
  #watched?: { readonly prefixes: ReadonlySet<string>; readonly monitor: Monitor };

  /** `onTrackedChange` is to call `retrack`. */
  constructor(
    private readonly log: Log,
    private readonly onTrackedChange: () => void,
  ) {}

  get ids(): GroupId[] {
    return Array.from(this.#entries.values(), ({ spec }) => spec);
  }

  commit(changes: Changes<Model>): ItemChange<GroupSpec>[] {
    const items = new Map<string, GroupSpec | undefined>();
    const survey = new Survey();
    for (const family of FAMILIES) {
      const touched = changes
        .of(INSTANCE[family])
        .map(({ keys, after }) => ({ keys, value: after }));
      for (const { keys, kind, before, after } of changes.of(IP[family])) {
        if (kind !== 'changed' || before.enabled === after.enabled) continue;
        touched.push(...changes.after.all(INSTANCE[family], ...keys));
      }
      for (const { keys, value: config } of touched) {
        const id = { interface: String(keys[0]), family, vrid: Number(keys[1]) };
        const key = groupKey(id);
        if (config && this.#isUsable(id, config)) {
          const enabled = changes.after.get(IP[family], id.interface)?.enabled ?? false;
          const decrement = survey.decrementFor(config.track);
          this.#entries.set(key, { config, spec: specOf(id, config, { enabled, decrement }) });
        } else {
          this.#entries.delete(key);
        }
        items.set(key, this.#entries.get(key)?.spec);
      }
    }
    if (items.size > 0) this.#watch();
    return [...items];
  }

  retrack(): ItemChange<GroupSpec>[] {
    const items: ItemChange<GroupSpec>[] = [];
    const survey = new Survey();
    for (const [key, entry] of this.#entries) {
      const { config, spec } = entry;
      if (!isTracking(config.track)) continue;
      const decrement = survey.decrementFor(config.track);
      entry.spec = specOf(spec, config, { enabled: spec.enabled, decrement });
      if (entry.spec.priority !== spec.priority) items.push([key, entry.spec]);
    }
    return items;
  }

  close(): void {
    this.#watched?.monitor.close();
    this.#watched = undefined;
  }

  /** What was stored while this adapter was off has never been checked. */
  #isUsable(id: GroupId, config: InstanceConfig): boolean {
    const reason = groupFault(config);
    if (reason) this.log.warn({ ...id, reason }, 'a stored VRRP group cannot run');
    return !reason;
  }

  #watch(): void {
    const tracks = Array.from(this.#entries.values(), ({ config }) => config.track);
    if (!tracks.some(isTracking)) return this.close();
    const prefixes = new Set(
      tracks.flatMap(({ networks }) => networks.network?.map(({ prefix }) => prefix) ?? []),
    );
    if (isDeepStrictEqual(prefixes, this.#watched?.prefixes)) return;
    this.close();
    this.#watched = { prefixes, monitor: watchTracked(prefixes, this.onTrackedChange) };
    // Something may have changed between the survey and now.
    this.onTrackedChange();
  }
}
