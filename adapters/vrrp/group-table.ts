import type { Log } from '../../datastore/log.js';
import type { ItemChange } from '../runtime/engine/messages.js';
import type { Changes } from '../index.js';
import { groupFault } from './check.js';
import { FAMILIES, INSTANCE, type InstanceConfig, IP, type Model } from './model.js';
import { type GroupId, groupKey, type GroupSpec } from './spec.js';
import { specOf } from './translate.js';

/** The groups that the engine is to run. */
export class GroupTable {
  readonly #ids = new Map<string, GroupId>();

  constructor(private readonly log: Log) {}

  get ids(): GroupId[] {
    return [...this.#ids.values()];
  }

  /** Returns what the engine must be told. */
  commit(changes: Changes<Model>): ItemChange<GroupSpec>[] {
    const items = new Map<string, GroupSpec | undefined>();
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
        const enabled = changes.after.get(IP[family], id.interface)?.enabled ?? false;
        const spec = config && this.#isUsable(id, config) ? specOf(id, config, enabled) : undefined;
        if (spec) this.#ids.set(key, id);
        else this.#ids.delete(key);
        items.set(key, spec);
      }
    }
    return [...items];
  }

  /** What was stored while this adapter was off has never been checked. */
  #isUsable(id: GroupId, config: InstanceConfig): boolean {
    const reason = groupFault(config);
    if (reason) this.log.warn({ ...id, reason }, 'a stored VRRP group cannot run');
    return !reason;
  }
}
