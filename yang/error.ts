import type { DataPath } from './data/path.js';
import type { SourcePosition } from './syntax/position.js';

/** RFC 6241 Appendix A. */
export const ERROR_TAGS = [
  'in-use',
  'invalid-value',
  'too-big',
  'missing-attribute',
  'bad-attribute',
  'unknown-attribute',
  'missing-element',
  'bad-element',
  'unknown-element',
  'unknown-namespace',
  'access-denied',
  'lock-denied',
  'resource-denied',
  'rollback-failed',
  'data-exists',
  'data-missing',
  'operation-not-supported',
  'operation-failed',
  'malformed-message',
] as const;
export type ErrorTag = (typeof ERROR_TAGS)[number];

/** The contents of `error-info` (RFC 6241 Appendix A, RFC 7950 15). */
export interface ErrorInfo {
  readonly badElement?: string;
  readonly badAttribute?: string;
  readonly badNamespace?: string;
  readonly sessionId?: number;
  readonly nonUnique?: readonly DataPath[];
  readonly missingChoice?: string;
  /** A container that a module defines for this place, such as the hints of RFC 8641 3.8. */
  readonly structure?: {
    readonly module: string;
    readonly name: string;
    readonly leaves: Readonly<Record<string, string | number>>;
  };
}

/** One fault, made where it is known and rendered at each edge. */
export interface Diagnostic {
  readonly tag: ErrorTag;
  /** A sentence that names the cause. It stands alone: `value` and `expected` repeat its parts. */
  readonly message: string;
  /** The model's own `error-message`, which a protocol sends as it is (RFC 7950 7.5.4.1). */
  readonly modelMessage?: string;
  /** `error-type`; `application` when absent. */
  readonly layer?: 'transport' | 'rpc' | 'protocol' | 'application';
  readonly appTag?: string;
  readonly path?: DataPath;
  readonly position?: SourcePosition;
  readonly value?: string;
  readonly expected?: string;
  /** The name that was probably meant. */
  readonly suggestion?: string;
  readonly info?: ErrorInfo;
}

/** The only error that bad input may cause. Anything else that is thrown is a defect. */
export class YangError extends Error {
  override readonly name = 'YangError';
  readonly diagnostics: readonly [Diagnostic, ...Diagnostic[]];

  constructor(first: Diagnostic, others: readonly Diagnostic[] = []) {
    super(others.length === 0 ? first.message : `${first.message} (and ${others.length} more)`);
    this.diagnostics = [first, ...others];
  }
}

export function throwIfAny(diagnostics: readonly Diagnostic[]): void {
  const [first, ...others] = diagnostics;
  if (first) throw new YangError(first, others);
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** The request was stopped for want of resources or rights, which says nothing about its data. */
export const isRefusal = (error: unknown): boolean =>
  error instanceof YangError &&
  ['resource-denied', 'access-denied'].includes(error.diagnostics[0].tag);
