// What programs see of a compiled schema. It is kept stable, which the compiler's own form is not.

export interface SchemaView {
  /** The implemented modules, and those that are only imported. */
  readonly modules: readonly ModuleView[];
  /** The top-level nodes, with RPCs and notifications. */
  readonly children: readonly NodeView[];
  /** The node at a path such as `/lab:port/mtu`, in which choices and cases may be left out. */
  find(path: string): NodeView | undefined;
  /** Every node, each before its children. */
  walk(): IterableIterator<NodeView>;
}

export interface ModuleView {
  readonly name: string;
  readonly revision?: string;
  readonly namespace: string;
  readonly prefix: string;
  readonly description?: string;
  readonly implemented: boolean;
  /** Those that are on. */
  readonly features: readonly string[];
}

export interface CommonView {
  readonly name: string;
  /** The module whose namespace it is in. */
  readonly module: string;
  /** A schema path. It names a choice or a case only as its last steps. */
  readonly path: string;
  /** False for state, and in operations and notifications. */
  readonly config: boolean;
  readonly status: 'current' | 'deprecated' | 'obsolete';
  readonly description?: string;
  /** XPath as the modules wrote it. `when` has those of its choices, `uses` and `augment` too. */
  readonly when: readonly string[];
  readonly must: readonly string[];
  readonly extensions: readonly {
    readonly module: string;
    readonly name: string;
    readonly argument?: string;
  }[];
  /** It is not enumerable, so that a node can be printed as JSON. */
  readonly parent?: NodeView;
  readonly children: readonly NodeView[];
}

interface Repeated {
  readonly orderedByUser: boolean;
  readonly minElements: number;
  /** Absent if unbounded. */
  readonly maxElements?: number;
}

interface Typed {
  readonly type: TypeView;
  readonly units?: string;
}

/** As in RFC 7951. */
type Scalar = string | number | boolean;

export type KindView =
  | { readonly kind: 'container'; readonly presence: boolean }
  | ({ readonly kind: 'list'; readonly keys: readonly string[] } & Repeated)
  | ({
      readonly kind: 'leaf';
      readonly isKey: boolean;
      readonly mandatory: boolean;
      readonly default?: Scalar;
    } & Typed)
  | ({ readonly kind: 'leaf-list'; readonly defaults: readonly Scalar[] } & Typed & Repeated)
  | { readonly kind: 'choice'; readonly mandatory: boolean; readonly defaultCase?: string }
  | { readonly kind: 'anydata' | 'anyxml'; readonly mandatory: boolean }
  | { readonly kind: 'case' | 'rpc' | 'action' | 'input' | 'output' | 'notification' };

export type NodeView = CommonView & KindView;

/** Bounds are decimal text, since a number cannot hold 64 bits. */
export interface Interval {
  readonly min: string;
  readonly max: string;
}

/** The value of an enum, or the position of a bit. */
interface NamedValue {
  readonly name: string;
  readonly value: number;
  readonly description?: string;
}

export type FacetsView =
  | { readonly kind: `${'int' | 'uint'}${8 | 16 | 32 | 64}`; readonly range?: readonly Interval[] }
  | {
      readonly kind: 'decimal64';
      readonly fractionDigits: number;
      readonly range?: readonly Interval[];
    }
  | {
      readonly kind: 'string';
      readonly length?: readonly Interval[];
      readonly patterns: readonly { readonly text: string; readonly inverted: boolean }[];
    }
  | { readonly kind: 'binary'; readonly length?: readonly Interval[] }
  | { readonly kind: 'boolean' | 'empty' }
  | { readonly kind: 'enumeration'; readonly enums: readonly NamedValue[] }
  | { readonly kind: 'bits'; readonly bits: readonly NamedValue[] }
  | {
      readonly kind: 'identityref';
      readonly bases: readonly string[];
      /** The values that it can have, each as `module:name`. */
      readonly identities: readonly string[];
    }
  | { readonly kind: 'instance-identifier'; readonly requireInstance: boolean }
  | {
      readonly kind: 'leafref';
      /** The schema path of the leaf that it refers to. */
      readonly target: string;
      readonly requireInstance: boolean;
    }
  | { readonly kind: 'union'; readonly members: readonly TypeView[] };

/** The built-in type with all its restrictions. `typedefs` are `module:name`, nearest first. */
export type TypeView = FacetsView & { readonly typedefs: readonly string[] };
