import type { Branch } from '../../yang/data/branch.js';
import type { Schema } from '../../yang/schema/schema.js';
import type { AccessControl } from '../access/access-control.js';
import type { Session } from '../session.js';
import type { ReadRequest } from './request.js';
import type { StateSources } from './state-sources.js';

export interface ReaderOptions {
  readonly schema: Schema;
  readonly datastores: { snapshot(name: 'running' | 'candidate' | 'startup'): Branch };
  readonly access: AccessControl;
  readonly state: StateSources;
  readonly limits: { readonly 'xpath-steps': number };
}

export declare class Reader {
  constructor(options: ReaderOptions);
  /**
   * A tree from the root, for the writers. With a `path`, `findAt` finds the target in it exactly
   * if it exists and may be read. Its lists may be computed as they are iterated.
   */
  read(session: Session, request: ReadRequest): Promise<Branch>;
}
