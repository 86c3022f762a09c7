import type { DataPath } from '../../yang/data/path.js';
import type { Branch } from '../../yang/data/tree.js';
import type { Rights } from '../access/rights.js';
import type { PageRequest } from '../paging/request.js';
import type { Filter } from '../filters/filter.js';
import type { DatastoreName } from '../names.js';
import type { Meter } from '../../yang/meter.js';

/** RFC 6243 3. */
export const WITH_DEFAULTS = ['explicit', 'trim', 'report-all', 'report-all-tagged'] as const;
export type WithDefaults = (typeof WITH_DEFAULTS)[number];

/** RFC 8526 3.1.1. */
export interface OriginFilter {
  /** Identities, such as `ietf-origin:intended`. */
  readonly origins: readonly string[];
  readonly negated: boolean;
}

export interface ReadRequest extends PageRequest {
  /** Pays for what is built for the reply. Without it, that is paid for only while it is built. */
  readonly meter?: Meter;
  /** `running-and-state` is what `<get>` and RESTCONF's `/data` show. */
  readonly datastore: DatastoreName | 'running-and-state';
  /** An earlier version of the datastore, to read in its place. */
  readonly stored?: Branch;
  /** RESTCONF's target resource. Its last step may be a whole list. */
  readonly path?: DataPath;
  /** With a `path`, it applies to the target's children. */
  readonly filter?: Filter;
  /** The levels to return. The target, or each node that a subtree or XPath filter selects, is 1. */
  readonly depth?: number;
  /** RESTCONF's `content`, and `config-filter` of `<get-data>`. */
  readonly content?: 'all' | 'config' | 'nonconfig';
  readonly withDefaults?: WithDefaults;
  readonly withOrigin?: boolean;
  readonly originFilter?: OriginFilter;
}

/** A datastore at one moment, before any rule or filter is applied. */
export interface Reading {
  /** At least what the request can touch, with the defaults and the state that it asks for. */
  readonly tree: Branch;
  /** The configuration that it was made from. */
  readonly stored: Branch;
  readonly rights: Rights;
}
