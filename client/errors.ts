export type FailureCode =
  | 'unreachable'
  | 'host-key'
  | 'authentication'
  | 'timeout'
  /** The session ended. Whether a request under way took effect is unknown, as after `timeout`. */
  | 'closed'
  /** The server does not speak SSH or NETCONF properly. */
  | 'protocol'
  | 'too-big'
  | 'rpc-error';

export class NetconfError extends Error {
  override readonly name: string = 'NetconfError';

  constructor(
    readonly code: FailureCode,
    message: string,
  ) {
    super(message);
  }
}

/** One `rpc-error` (RFC 6241 4.3). */
export interface RpcErrorDetail {
  readonly type: string;
  readonly tag: string;
  readonly severity: string;
  readonly appTag?: string;
  readonly path?: string;
  /** The namespace of each XML prefix that `path` uses. */
  readonly pathNamespaces?: Readonly<Record<string, string>>;
  readonly message?: string;
  /** What `error-info` holds, as XML. */
  readonly info?: string;
}

/** The server refused a request. The session goes on. */
export class RpcError extends NetconfError {
  override readonly name = 'RpcError';

  /** Errors come before warnings. */
  constructor(readonly errors: readonly [RpcErrorDetail, ...RpcErrorDetail[]]) {
    const [{ message, tag, path }] = errors;
    const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : '';
    super('rpc-error', `${message ?? tag}${path ? ` (at ${path})` : ''}${more}`);
  }
}
