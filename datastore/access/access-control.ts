import type { Branch } from '../../yang/data/branch.js';
import type { DataPath } from '../../yang/data/path.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { Log } from '../log.js';
import type { StateSources } from '../read/state-sources.js';
import type { Session } from '../session.js';
import type { WriteGuard } from '../write-guard.js';

export interface Rights extends WriteGuard {
  /** Whether the node and all its ancestors may be read. */
  mayRead(path: DataPath): boolean;
}

export interface AccessOptions {
  readonly schema: Schema;
  readonly state: StateSources;
  readonly log: Log;
}

export declare class AccessControl {
  constructor(options: AccessOptions);
  rightsOf(session: Session, running: Branch): Rights;
}
