import { YangError } from '../../../yang/error.js';
import { type Model, REMOVED_USER_PLANE, type UserPlaneConfig } from './model.js';
import type { Records } from './records.js';
import { type Surroundings, UserPlane } from './user-plane.js';

const placeOf = ({ connection }: UserPlaneConfig) => `${connection.address} ${connection.port}`;

/** The user planes that have left the list. Each is called until it is empty, however late it is back. */
export class RemovedUserPlanes {
  readonly #byPlace = new Map<string, UserPlane>();

  constructor(
    private readonly around: Surroundings,
    private readonly records: Records,
  ) {}

  /** Takes on those that have just been `removed`, and those that an earlier leader has left. */
  update(removed: readonly UserPlane[], present: Iterable<UserPlane>): void {
    const listed = new Set(Array.from(present, ({ config }) => placeOf(config)));
    for (const userPlane of removed) this.#retire(userPlane);
    for (const config of this.records.all('removed')) {
      const place = placeOf(config);
      // A renamed user plane keeps its users.
      if (listed.has(place)) this.#drop(place)?.abandon();
      else if (!this.#byPlace.has(place)) this.#retire(new UserPlane(config, this.around));
    }
  }

  forget(name: string): void {
    const named = [...this.#byPlace].filter(([, { config }]) => config.name === name);
    if (named.length === 0)
      throw new YangError({
        tag: 'invalid-value',
        message: `No removed user plane is called "${name}".`,
      });
    for (const [place] of named) this.#drop(place)?.abandon();
  }

  state(): Model['state'][typeof REMOVED_USER_PLANE][] {
    return Array.from(this.#byPlace.values(), (userPlane) => {
      const {
        name,
        connection: { address, port },
      } = userPlane.config;
      return { address, port, name, reason: userPlane.state().reason };
    });
  }

  async stop(): Promise<void> {
    await Promise.all(Array.from(this.#byPlace.values(), (each) => each.stop()));
  }

  #retire(userPlane: UserPlane): void {
    const place = placeOf(userPlane.config);
    this.#byPlace.set(place, userPlane);
    this.records.set('removed', place, userPlane.config);
    this.around.context.stateChanged(REMOVED_USER_PLANE);
    void userPlane.retire().then(() => this.#byPlace.get(place) === userPlane && this.#drop(place));
  }

  #drop(place: string): UserPlane | undefined {
    const userPlane = this.#byPlace.get(place);
    this.#byPlace.delete(place);
    this.records.set('removed', place, undefined);
    this.around.context.stateChanged(REMOVED_USER_PLANE);
    return userPlane;
  }
}
