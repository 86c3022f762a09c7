// The compiled schema tree. Groupings, augments, refines, deviations and features are resolved:
// what is here is what exists. Nodes are compared by identity.
import type { SourcePosition } from '../error.js';
import type { YangType } from '../types/type.js';
import type { Value } from '../types/value.js';
import type { Must, When } from './constraints.js';
import type { Module } from './module.js';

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
