import type { Expression } from '../schema/constraints.js';
import type { Identity, Module } from '../schema/module.js';
import type { LeafListSchema, LeafSchema } from '../schema/nodes.js';
import type { Schema } from '../schema/schema.js';
import type { Value } from './value.js';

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

export interface RejectionDetails {
  readonly expected?: string;
  readonly suggestion?: string;
  readonly appTag?: string;
  /** The model's own `error-message`, which the protocols pass on as it is (RFC 7950 8.3.1). */
  readonly modelMessage?: string;
}

export interface Explanation extends Pick<RejectionDetails, 'expected' | 'suggestion'> {
  readonly message: string;
  /** The sentence of the message that says how to mend it. */
  readonly advice?: string;
  /** The statement that is broken, which may bring its own message (RFC 7950 7.5.4). */
  readonly restriction?: Restriction;
}

/**
 * Why a value was refused. A union tries its members in turn, so this is returned and not thrown,
 * and is put into words only if somebody asks.
 */
export class Rejection {
  private known: Explanation | undefined;

  constructor(
    private readonly explain: () => Explanation,
    /** The value is well-formed, but names what the schema lacks. A store may hold it and keep it. */
    readonly isDangling = false,
  ) {}

  get explanation(): Explanation {
    return (this.known ??= this.explain());
  }

  get message(): string {
    return this.explanation.message;
  }

  get details(): RejectionDetails {
    const { expected, suggestion, restriction } = this.explanation;
    const { errorAppTag: appTag, errorMessage: modelMessage } = restriction ?? {};
    return { expected, suggestion, appTag, modelMessage };
  }
}

/** What every type does. */
export interface TypeBehaviour {
  /** Checks the input and makes it canonical. Only `json` passes anything but a string. */
  parse(input: Value, context: ValueContext): Value | Rejection;
  /** The text for XML. `prefixOf` gives, and declares, the prefix of a module that it names. */
  format(value: Value, prefixOf: (module: Module) => string, schema: Schema): string;
}

export interface Restriction {
  /** The argument as the module wrote it. */
  readonly text: string;
  readonly errorMessage?: string;
  readonly errorAppTag?: string;
}

/** A `range` or `length`. The bounds of a decimal64 are scaled by its fraction digits. */
export interface Bounds extends Restriction {
  readonly intervals: readonly { readonly min: bigint; readonly max: bigint }[];
}

export interface Pattern extends Restriction {
  readonly inverted: boolean;
  /** The typedef that states the pattern, without its module: what a message calls the value. */
  readonly typedef?: string;
  /** Whether the whole text matches, before `inverted` is applied. */
  readonly matches: (text: string) => boolean;
}

/** An enum with its value, or a bit with its position. Those that a feature disables are absent. */
export interface NamedNumber {
  readonly name: string;
  readonly value: number;
  readonly description?: string;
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
