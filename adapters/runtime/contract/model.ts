import type { PlainData } from '../../../yang/document/source-file.js';
import type { Value } from '../../../yang/types/value.js';

/**
 * The types of an adapter's data, by schema path, as `yangway types` writes them. A schema path
 * has no predicates: `/ietf-interfaces:interfaces/interface`. Values are in RFC 7951's form.
 */
export interface ModelShape {
  readonly config: object;
  readonly state: object;
  readonly operations: object;
  readonly notifications: object;
  /** Without it, any keys are taken. */
  readonly keys?: object;
}

/** For an adapter without generated types. */
export interface UntypedModel {
  readonly config: Record<string, Record<string, unknown>>;
  readonly state: Record<string, object>;
  readonly operations: Record<string, { input: Record<string, unknown>; output: object }>;
  readonly notifications: Record<string, PlainData>;
}

export type PathIn<Section> = keyof Section & string;

/** The keys of every list entry along a path, outermost first. */
export type Keys = readonly Value[];
