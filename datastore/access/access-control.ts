import type { Branch } from '../../yang/data/tree.js';
import { formatPath } from '../../yang/data/path.js';
import type { ContainerSchema, Schema } from '../../yang/schema/schema.js';
import type { Log } from '../log.js';
import type { StateSources } from '../read/state-sources.js';
import { principalOf, type Session } from '../session.js';
import { ALL_RIGHTS, type DenialCounter, RestrictedRights, type Rights } from './rights.js';
import { NACM_MODULE, policyFor } from './rules.js';
import { Scope } from './scope.js';
import type { Denial } from './writes.js';

export type { Rights };

export interface AccessOptions {
  readonly schema: Schema;
  readonly state: StateSources;
  readonly log: Log;
}

/** RFC 8341. */
export class AccessControl {
  /** Where a deviation took it away, the defaults hold and nobody can change them. */
  private readonly nacm: ContainerSchema | undefined;
  /** By the container that holds the rules, which commits elsewhere leave the same object. */
  private readonly compiled = new WeakMap<object, Map<string, Rights>>();
  private readonly counters: Record<DenialCounter, number> = {
    'denied-operations': 0,
    'denied-data-writes': 0,
    'denied-notifications': 0,
  };

  constructor(private readonly options: AccessOptions) {
    const nacm = options.schema.root.dataChild(NACM_MODULE, 'nacm');
    if (nacm?.kind !== 'container') return;
    this.nacm = nacm;
    options.state.registerObject(nacm, () => this.counters);
  }

  rightsOf(session: Session, running: Branch): Rights {
    if (session.admin) return ALL_RIGHTS;
    const config = this.nacm && running.get(this.nacm);
    let byUser = this.compiled.get(config ?? this);
    if (!byUser) this.compiled.set(config ?? this, (byUser = new Map<string, Rights>()));
    const principal = principalOf(session);
    let rights = byUser.get(principal);
    if (!rights) byUser.set(principal, (rights = this.compile(session, config)));
    return rights;
  }

  private compile({ user, groups }: Session, config: Branch | undefined): Rights {
    const policy = policyFor(user, config, this.options.schema, groups);
    if (!policy) return ALL_RIGHTS;
    if (groups && !policy.hasExternalGroups) {
      const remedy = 'Set /nacm/enable-external-groups to true.';
      this.options.log.warn({ user, groups, remedy }, 'the external groups of a user are ignored');
    }
    return new RestrictedRights(
      user,
      policy,
      new Scope(policy),
      this.options.schema,
      (counter, denial) => this.record(user, counter, denial),
    );
  }

  private record(user: string, counter: DenialCounter, { operation, path, verdict }: Denial): void {
    this.counters[counter] = (this.counters[counter] + 1) % 2 ** 32;
    const { by } = verdict;
    const rule = typeof by === 'string' ? { rule: by } : { ruleList: by.list, rule: by.name };
    // A subscriber who may not see some events has done nothing wrong, and they can be many.
    const level = counter === 'denied-notifications' ? 'debug' : 'warn';
    this.options.log[level]({ user, operation, path: formatPath(path), ...rule }, 'access denied');
  }
}
