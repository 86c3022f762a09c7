import type { YangType } from '../types/type.js';

export interface ModuleText {
  readonly name: string;
  readonly revision?: string;
  /** The YANG source, for `get-schema`. */
  readonly text: string;
}

export interface Module extends ModuleText {
  readonly namespace: string;
  readonly prefix: string;
  readonly yangVersion: '1' | '1.1';
  readonly description?: string;
  /** False for a module that only lends its typedefs, groupings and identities. */
  readonly implemented: boolean;
  /** False if it is there only because another module needs it. */
  readonly requested: boolean;
  /** Every feature that it defines, and whether it is on. */
  readonly features: ReadonlyMap<string, boolean>;
  readonly identities: ReadonlyMap<string, Identity>;
  readonly annotations: ReadonlyMap<string, AnnotationSchema>;
  readonly submodules: readonly ModuleText[];
  /** The revisions that its imports, and those of its submodules, resolved to. */
  readonly imports: readonly Module[];
  readonly deviatedBy: readonly Module[];
}

export interface Identity {
  readonly name: string;
  readonly module: Module;
  /** `module:name`, which is also its value in an identityref. */
  readonly qualifiedName: string;
  readonly description?: string;
  /** False when an `if-feature` turns it off. */
  readonly enabled: boolean;
  readonly bases: readonly Identity[];
  /** The identities that name it as a base directly. */
  readonly derived: readonly Identity[];
}

/** RFC 7952. */
export interface AnnotationSchema {
  readonly name: string;
  readonly module: Module;
  readonly type: YangType;
}
