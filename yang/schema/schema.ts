import type { Module } from './module.js';
import type { RootSchema } from './nodes.js';

/** A set of modules, compiled together. */
export interface Schema {
  readonly root: RootSchema;
  /** Implemented and import-only modules. The latter may be there in several revisions. */
  readonly modules: readonly Module[];
  /** Documents outside any datastore: `yang-data` (RFC 8040 8) and `structure` (RFC 8791). */
  readonly templates: readonly Template[];
  /** How its patterns were read, for whoever compiles the same modules again. */
  readonly anchoredPatterns?: boolean;
  /** The implemented revision if there is one, otherwise the newest. */
  moduleNamed(name: string): Module | undefined;
  moduleWithNamespace(namespace: string): Module | undefined;
}

export interface Template {
  readonly kind: 'yang-data' | 'structure';
  readonly module: Module;
  readonly name: string;
  /** The parent of the document's top element. A structure is itself that element. */
  readonly root: RootSchema;
}
