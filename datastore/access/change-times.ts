import { isDeepStrictEqual } from 'node:util';
import type { Branch } from '../../yang/data/tree.js';
import type { Datastores } from '../datastores.js';
import { commitsWithTrees } from '../history/commits-with-trees.js';
import type { MemoryBudget } from '../memory/budget.js';
import { principalOf, type Session } from '../session.js';
import type { AccessControl } from './access-control.js';
import { ALL_RIGHTS } from './rights.js';

const STARTED = Math.floor(performance.timeOrigin);

interface Seen {
  readonly session: Session;
  time?: number;
  lookUp?: Promise<void>;
}

/** When running last changed as each user sees it, in milliseconds since 1970. */
export class ChangeTimes {
  private readonly byUser = new Map<string, Seen>();

  constructor(
    private readonly datastores: Datastores,
    private readonly access: AccessControl,
    private readonly memory: MemoryBudget,
  ) {
    datastores.onChange(({ datastore, before, after }) => {
      if (datastore !== 'running') return;
      for (const seen of this.byUser.values()) {
        if (this.affects(seen.session, before, after)) seen.time = this.latest;
      }
    });
  }

  /** Of any commit. */
  get latest(): number {
    return this.datastores.history.latest?.time ?? STARTED;
  }

  /** Await it before `of`. The first time, it looks through the history. */
  async follow(session: Session): Promise<void> {
    if (this.seesAll(session)) return;
    const seen = this.byUser.get(principalOf(session)) ?? { session };
    this.byUser.set(principalOf(session), seen);
    await (seen.lookUp ??= this.lookUp(session).then((time) => void (seen.time ??= time)));
  }

  of(session: Session): number {
    return (
      (this.seesAll(session) ? undefined : this.byUser.get(principalOf(session))?.time) ??
      this.latest
    );
  }

  private seesAll(session: Session): boolean {
    return this.access.rightsOf(session, this.datastores.snapshot('running')) === ALL_RIGHTS;
  }

  /** Other rules give the user another view of the same data. */
  private affects(session: Session, before: Branch, after: Branch): boolean {
    const [was, is] = [this.access.rightsOf(session, before), this.access.rightsOf(session, after)];
    return !isDeepStrictEqual(was.policy, is.policy) || is.seesChange(before, after);
  }

  /** Where the history cannot tell, a time that is too late only costs the client another read. */
  private lookUp(session: Session): Promise<number> {
    const { history } = this.datastores;
    const running = this.datastores.snapshot('running');
    const rights = this.access.rightsOf(session, running);
    const walk = async (commits: ReturnType<typeof commitsWithTrees>) => {
      let time = STARTED;
      for await (const { commit, trees } of commits) {
        if (!trees || this.affects(session, ...trees)) return commit.time;
        time = commit.id === 1 ? STARTED : commit.time;
      }
      return time;
    };
    return this.memory
      .within(session.user, (meter) => walk(commitsWithTrees({ history, running, meter }, rights)))
      .catch(() => this.latest);
  }
}
