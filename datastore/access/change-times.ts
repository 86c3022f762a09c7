import type { Datastores } from '../datastores.js';
import type { Session } from '../session.js';
import type { AccessControl } from './access-control.js';
import { ALL_RIGHTS } from './rights.js';

/** When running last changed as each user sees it, from the first time that the user asks. */
export class ChangeTimes {
  private readonly byUser = new Map<string, { session: Session; time: number }>();

  constructor(
    private readonly datastores: Datastores,
    private readonly access: AccessControl,
  ) {
    datastores.onChange(({ datastore, before, after }) => {
      if (datastore !== 'running') return;
      for (const seen of this.byUser.values()) {
        if (access.rightsOf(seen.session, after).seesChange(before, after)) seen.time = this.latest;
      }
    });
  }

  /** Of any commit, in milliseconds since 1970. */
  get latest(): number {
    return this.datastores.history.latest?.time ?? Math.floor(performance.timeOrigin);
  }

  of(session: Session): number {
    const rights = this.access.rightsOf(session, this.datastores.snapshot('running'));
    if (rights === ALL_RIGHTS) return this.latest;
    const seen = this.byUser.get(session.user) ?? { session, time: this.latest };
    this.byUser.set(session.user, seen);
    return seen.time;
  }
}
