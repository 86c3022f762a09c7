import type { GroupConfig } from '../model.js';
import { LOCAL } from '../spec.js';
import { Group, type GroupSurroundings, type Member } from './group.js';
import type { ServiceInterface } from './service-interface.js';
import type { Port, UserPlane } from './user-plane.js';

/** The groups, and through them the user planes that are needed. */
export class Groups {
  readonly byName = new Map<string, Group>();
  readonly #vnis = new Map<string, number>();

  constructor(
    private readonly service: ServiceInterface,
    private readonly around: GroupSurroundings,
  ) {}

  /** For the stored sessions of a group that is no longer configured. It has no user planes. */
  orphanage(): Group {
    return new Group({ name: '' } as GroupConfig, this.around);
  }

  /** `empty` ends the sessions of a group that has gone. */
  configure(
    configs: readonly GroupConfig[],
    hosts: ReadonlyMap<string, string>,
    empty: (group: Group) => Promise<unknown>,
  ): void {
    const farewells: Promise<unknown>[] = [];
    for (const [name, group] of this.byName) {
      if (configs.some((config) => config.name === name)) continue;
      this.byName.delete(name);
      farewells.push(empty(group));
    }
    const ports = new Map(this.service.userPlanes.map((plane) => [plane, new Map<number, Port>()]));
    for (const config of configs) {
      const group = this.byName.get(config.name) ?? new Group(config, this.around);
      this.byName.set(config.name, group);
      farewells.push(group.configure(config, this.#membersOf(config, hosts)));
      for (const member of group.members) {
        const own = ports.get(member.plane) ?? new Map<number, Port>();
        ports.set(member.plane, own.set(member.vni, group.portOf(member)));
      }
    }
    for (const [plane, own] of ports) plane.ports = own;
    const idle = [...ports.keys()].filter((plane) => plane.ports.size === 0);
    for (const plane of idle) void this.#retire(plane, Promise.all(farewells));
  }

  /** One that is no longer needed is first emptied, if it can be reached. */
  async #retire(plane: UserPlane, farewells: Promise<unknown>): Promise<void> {
    await farewells;
    await plane.synchronize();
    if (plane.ports.size === 0) this.service.drop(plane);
  }

  #membersOf(config: GroupConfig, hosts: ReadonlyMap<string, string>): Member[] {
    const vni = this.#vnis.get(config.name) ?? this.#vnis.size + 1;
    this.#vnis.set(config.name, vni);
    const member = (
      role: Member['role'],
      place: Pick<GroupConfig, 'user-plane' | 'interface'>,
    ): Member => {
      const name = place['user-plane'] ?? LOCAL;
      const plane = this.service.userPlane(name, hosts.get(name) ?? '127.0.0.1');
      return { role, plane, interface: place.interface, vni };
    };
    return [
      member('primary', config),
      ...(config.standby ? [member('standby', config.standby)] : []),
    ];
  }
}
