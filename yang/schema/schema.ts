// The compiled schema. Groupings, augments, refines, deviations and features are resolved: what is
// here is what exists. Nodes are compared by identity. Modules, nodes and types are declared
// together because each refers to the others.
import type { SourcePosition } from '../syntax/position.js';
import type { Relaxation } from '../syntax/relaxation.js';
import type { Rejection } from '../types/rejection.js';
import type { Bounds, NamedNumber, Pattern } from '../types/restrictions.js';
import type { Value } from '../types/value.js';
import type { XPathNode } from '../xpath/ast.js';

/** A set of modules, compiled together. */
export interface Schema {
  readonly root: RootSchema;
  /** Implemented and import-only modules. The latter may be there in several revisions. */
  readonly modules: readonly Module[];
  /** Documents outside any datastore: `yang-data` (RFC 8040 8) and `structure` (RFC 8791). */
  readonly templates: readonly Template[];
  /** How its patterns were read, for whoever compiles the same modules again. */
  readonly anchoredPatterns?: boolean;
  /** Only if it was compiled leniently: the faults of its modules, and what was done without. */
  readonly relaxations?: readonly Relaxation[];
  /** Their nodes are in the tree below `root`. Their modules are found by name, and are not in `modules`. */
  readonly mounts?: readonly Mount[];
  /** The implemented revision if there is one, otherwise the newest. */
  moduleNamed(name: string): Module | undefined;
  moduleWithNamespace(namespace: string): Module | undefined;
}

/** A schema at one mount point (RFC 8528). Its top-level nodes are children of `point`. */
export interface Mount {
  readonly point: ContainerSchema | ListSchema;
  readonly label: string;
  readonly schema: Schema;
  /** False if all that is mounted is state. */
  readonly config: boolean;
  readonly isInline: boolean;
  readonly parentReferences: readonly Expression[];
  /** The namespaces of the prefixes in `parentReferences`. */
  readonly namespaces: Readonly<Record<string, string>>;
  /** Where instances differ: the part of `schema` that the one with these keys on its path has. */
  readonly schemaAt?: (keys: readonly Value[]) => Schema;
}

export interface Template {
  readonly kind: 'yang-data' | 'structure';
  readonly module: Module;
  readonly name: string;
  /** The parent of the document's top element. A structure is itself that element. */
  readonly root: RootSchema;
}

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
  /** A mounted module is compiled anew for each mount point. */
  readonly mount?: Mount;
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

export interface ExtensionUse {
  /** The name of the module that defines the extension. */
  readonly module: string;
  readonly name: string;
  readonly argument?: string;
}

interface Named {
  readonly name: string;
  /** The module whose namespace the node is in. */
  readonly module: Module;
  /** In the schema tree, so it may be a choice or a case. */
  readonly parent: BranchSchema | ChoiceSchema | CaseSchema | OperationSchema;
  /** The closest ancestor that has instances. For an input or output: that of its operation. */
  readonly dataParent: BranchSchema;
  /** False for state data, and for all that is in an operation, a notification or a template. */
  readonly config: boolean;
  /** Every `when` that governs it below `dataParent`: its choices', cases', uses', and its own. */
  readonly whens: readonly When[];
  readonly status: 'current' | 'deprecated' | 'obsolete';
  readonly description?: string;
  readonly ifFeatures: readonly string[];
  readonly extensions: readonly ExtensionUse[];
  readonly position: SourcePosition;
}

interface DataMember extends Named {
  /** Its index in `dataParent.dataChildren`. */
  readonly slot: number;
  /** The cases between `dataParent` and the node, outermost first. */
  readonly cases: readonly CaseSchema[];
  readonly musts: readonly Must[];
}

interface Parent {
  /** As the module orders them, with choices. */
  readonly children: readonly (DataSchema | ChoiceSchema)[];
  /** With choices flattened. A list's keys come first, in key order. */
  readonly dataChildren: readonly DataSchema[];
  /** RPCs at the root, actions elsewhere. */
  readonly operations: readonly OperationSchema[];
  readonly notifications: readonly NotificationSchema[];
  dataChild(moduleName: string, name: string): DataSchema | undefined;
}

interface Repeated {
  readonly orderedByUser: boolean;
  readonly minElements: number;
  /** Infinity when unbounded. */
  readonly maxElements: number;
}

export interface RootSchema extends Parent {
  readonly kind: 'root';
}

export interface ContainerSchema extends DataMember, Parent {
  readonly kind: 'container';
  readonly presence: boolean;
  /** In a lenient schema: no constraint on it or in it applies until it has content. */
  readonly isExcusedIfEmpty?: boolean;
}

export interface ListSchema extends DataMember, Parent, Repeated {
  readonly kind: 'list';
  readonly keys: readonly LeafSchema[];
  readonly uniques: readonly (readonly LeafSchema[])[];
}

export interface LeafSchema extends DataMember {
  readonly kind: 'leaf';
  readonly type: YangType;
  /** As the module wrote it. */
  readonly typeName: string;
  readonly isKey: boolean;
  readonly mandatory: boolean;
  /** Its own or its type's. Keys and mandatory leaves have none. */
  readonly default?: Value;
  readonly units?: string;
}

export interface LeafListSchema extends DataMember, Repeated {
  readonly kind: 'leaf-list';
  readonly type: YangType;
  /** As the module wrote it. */
  readonly typeName: string;
  readonly defaults: readonly Value[];
  readonly units?: string;
}

export interface AnySchema extends DataMember {
  readonly kind: 'anydata' | 'anyxml';
  readonly mandatory: boolean;
}

export interface ChoiceSchema extends Named {
  readonly kind: 'choice';
  /** A shorthand case (RFC 7950 7.9.2) is spelled out. */
  readonly cases: readonly CaseSchema[];
  readonly defaultCase?: CaseSchema;
  readonly mandatory: boolean;
  /** The data nodes of all its cases, through nested choices. */
  readonly dataChildren: readonly DataSchema[];
}

export interface CaseSchema extends Named {
  readonly kind: 'case';
  readonly parent: ChoiceSchema;
  readonly children: readonly (DataSchema | ChoiceSchema)[];
  readonly dataChildren: readonly DataSchema[];
}

export interface OperationSchema extends Named {
  readonly kind: 'rpc' | 'action';
  /** Both always exist, without children where the module leaves them out. */
  readonly input: ParametersSchema;
  readonly output: ParametersSchema;
}

export interface ParametersSchema extends Named, Parent {
  readonly kind: 'input' | 'output';
  readonly parent: OperationSchema;
  readonly musts: readonly Must[];
}

export interface NotificationSchema extends Named, Parent {
  readonly kind: 'notification';
  readonly musts: readonly Must[];
}

export type DataSchema = ContainerSchema | ListSchema | LeafSchema | LeafListSchema | AnySchema;

/** A node whose instances hold other nodes. */
export type BranchSchema =
  RootSchema | ContainerSchema | ListSchema | ParametersSchema | NotificationSchema;

export type SchemaNode =
  DataSchema | ChoiceSchema | CaseSchema | OperationSchema | ParametersSchema | NotificationSchema;

/** A parsed XPath expression, bound to where it is used (RFC 7950 6.4.1). */
export interface Expression {
  readonly text: string;
  /** Its prefixes are already resolved to module names. */
  readonly ast: XPathNode;
  /** The module of a name without a prefix: in a grouping, the module that uses it. */
  readonly defaultModule?: Module;
  /** For prefixes inside literals, such as an identity. Without one: the module of the text. */
  resolvePrefix(prefix: string | undefined): Module | undefined;
  readonly position?: SourcePosition;
}

export interface Must {
  readonly expression: Expression;
  readonly errorMessage?: string;
  readonly errorAppTag?: string;
}

/** The nodes that one `uses`, `augment`, `choice` or `case` makes conditional share one object. */
export interface When {
  readonly expression: Expression;
  /** RFC 7950 7.21.5: the node itself for its own `when`, otherwise its parent in the data tree. */
  readonly context: 'self' | 'parent';
  /** In a lenient schema: it holds just for the nodes that are set, which so gain no default or demand. */
  readonly isWaived?: boolean;
}

/** Where a value is being read. */
export interface ValueContext {
  /**
   * `json`: the input's JavaScript type must fit too (RFC 7951 6). `xml`: white space around a value
   * that is not a string is dropped. `yang`: a default, whose integers may be hexadecimal or octal
   * (RFC 7950 9.2.1). `text`: as in a URL or a key predicate.
   */
  readonly encoding: 'xml' | 'json' | 'yang' | 'text';
  readonly schema: Schema;
  /** The module that a prefix stands for; without a prefix, the one that a bare name is in. */
  resolvePrefix(prefix: string | undefined): Module | undefined;
}

/** What every type does. */
export interface TypeBehaviour {
  /** Checks the input and makes it canonical. Only `json` passes anything but a string. */
  parse(input: Value, context: ValueContext): Value | Rejection;
  /** The text for XML. `prefixOf` gives, and declares, the prefix of a module that it names. */
  format(value: Value, prefixOf: (module: Module) => string, schema: Schema): string;
}

export type IntegerKind = `${'int' | 'uint'}${8 | 16 | 32 | 64}`;

/** The built-in type and all its restrictions, with the typedefs resolved. */
export type TypeFacets = {
  /** The typedefs that it derives from, nearest first, each as `module:name`. */
  readonly typedefs: readonly string[];
} & (
  | { readonly kind: IntegerKind; readonly range?: Bounds }
  | { readonly kind: 'decimal64'; readonly fractionDigits: number; readonly range?: Bounds }
  | { readonly kind: 'string'; readonly length?: Bounds; readonly patterns: readonly Pattern[] }
  | { readonly kind: 'binary'; readonly length?: Bounds }
  | { readonly kind: 'boolean' }
  | { readonly kind: 'empty' }
  | { readonly kind: 'enumeration'; readonly enums: readonly NamedNumber[] }
  | { readonly kind: 'bits'; readonly bits: readonly NamedNumber[] }
  | { readonly kind: 'identityref'; readonly bases: readonly Identity[] }
  | { readonly kind: 'instance-identifier'; readonly requireInstance: boolean }
  | {
      readonly kind: 'leafref';
      readonly path: Expression;
      readonly requireInstance: boolean;
      /** Each leaf has its own leafref type, since a relative path depends on where it is used. */
      readonly target: LeafSchema | LeafListSchema;
    }
  | { readonly kind: 'union'; readonly members: readonly YangType[] }
);

export type FacetsOf<Kind extends TypeFacets['kind']> = TypeFacets & { readonly kind: Kind };

export type YangType = TypeFacets & TypeBehaviour;
