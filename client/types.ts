export interface HostKey {
  /** `TYPE BASE64`, as in a known_hosts file. */
  readonly key: string;
  /** `SHA256:…`, as `ssh-keygen -l` prints it. */
  readonly fingerprint: string;
}

export interface RequestOptions {
  /** For the whole answer. By default the session's, which is a minute unless `connect` set it. */
  readonly timeoutMs?: number;
  /** Stops the waiting, with its reason as the error. The server may still do the work. */
  readonly signal?: AbortSignal;
}

export interface ConnectOptions extends RequestOptions {
  readonly host: string;
  /** 830 by default. */
  readonly port?: number;
  readonly username: string;
  readonly password?: string;
  /** The text of an OpenSSH, PKCS#8 or older PEM key file. It is tried before the password. */
  readonly privateKey?: string;
  readonly passphrase?: string;
  /** The socket of an SSH agent, as in `SSH_AUTH_SOCK`. Its keys are tried before the password. */
  readonly sshAgent?: string;
  /** The only key of that agent to try, as `TYPE BASE64`. */
  readonly sshAgentKey?: string;
  /** Also offers SHA-1 key exchanges, DSA host keys, CBC ciphers and MD5, for old devices. */
  readonly legacyAlgorithms?: boolean;
  /** A Unix socket to connect to in place of `host` and `port`. */
  readonly socketPath?: string;
  /** Makes `candidate` mean one of this session's own. Refuses a server that has none. */
  readonly privateCandidate?: boolean;
  /** URIs for the client's hello, beside those of the base protocol. */
  readonly capabilities?: readonly string[];
  /**
   * The keys that the server may have, each as `TYPE BASE64` or as a `SHA256:` fingerprint; or a
   * function that decides. No credential is sent before the key has passed.
   */
  readonly hostKey: string | readonly string[] | ((key: HostKey) => boolean | Promise<boolean>);
}

export type Datastore = 'running' | 'candidate' | 'startup';

/** `namespaces` maps the prefixes in the expression to their URIs. */
export type Filter =
  | { readonly subtree: string }
  | { readonly xpath: string; readonly namespaces?: Readonly<Record<string, string>> };

/** The parameters of draft-ietf-netconf-list-pagination, in the order in which they apply. */
export interface PageOptions {
  /** Selects one list or leaf-list. */
  readonly filter: Filter;
  /** Without it, the page has state too, as `get` does. */
  readonly source?: Datastore;
  /** XPath, with each entry as its context. */
  readonly where?: string;
  /** The path from an entry to a leaf, or `.` for a leaf-list. */
  readonly sortBy?: string;
  /** For the prefixes in those two, beside the filter's. */
  readonly namespaces?: Readonly<Record<string, string>>;
  /** Such as `sv_SE`. With yangway, `en-u-kn` puts sw-2 before sw-10. */
  readonly locale?: string;
  readonly direction?: 'forwards' | 'backwards';
  /** `next` or `previous` of another page. */
  readonly cursor?: string;
  readonly offset?: number;
  readonly limit?: number;
  /** The most entries of each list inside the entries. It is not for a leaf-list. */
  readonly sublistLimit?: number;
}

export interface Page {
  /** As `get` returns it. */
  readonly xml: string;
  /** How many entries follow. */
  readonly remaining: number | 'unknown';
  /** The cursors of the entries after and before the page, if there are any. A leaf-list has none. */
  readonly next?: string;
  readonly previous?: string;
}

export interface Notification {
  /** As the server wrote it (RFC 3339). */
  readonly eventTime: string;
  /** Of the event's element. */
  readonly name: string;
  readonly namespace: string;
  /** The event's element. */
  readonly xml: string;
}

/**
 * Data is XML text, and what is returned declares every namespace that it needs. A request is sent
 * at once, so several may be under way; the server takes them in order (RFC 6241 4.5). In what is
 * sent, the prefix `nc` stands for NETCONF's namespace, as in `nc:operation="delete"`.
 */
export interface NetconfSession {
  readonly id: number;
  readonly capabilities: readonly string[];
  /** Resolves when the session has ended: to the cause, unless `close` or `destroy` ended it. */
  readonly closed: Promise<Error | undefined>;

  /** Takes a URI without its parameters, or the short form of RFC 6241, such as `:candidate`. */
  supports(capability: string): boolean;
  /** Any operation. Returns what `rpc-reply` holds, which is nothing for `<ok/>`. */
  rpc(operation: string, options?: RequestOptions): Promise<string>;
  get(options?: RequestOptions & { filter?: Filter }): Promise<string>;
  getConfig(options?: RequestOptions & { source?: Datastore; filter?: Filter }): Promise<string>;
  /** For a server with the module `ietf-list-pagination-nc`. */
  getPage(options: RequestOptions & PageOptions): Promise<Page>;
  /** It is all or nothing if the server has `:rollback-on-error`. The target is `running` by default. */
  editConfig(
    config: string,
    options?: RequestOptions & {
      target?: Exclude<Datastore, 'startup'>;
      defaultOperation?: 'merge' | 'replace' | 'none';
      testOption?: 'test-then-set' | 'set' | 'test-only';
    },
  ): Promise<void>;
  /** With `confirmTimeout`, in seconds, it is undone unless another commit follows in time. */
  commit(
    options?: RequestOptions & { confirmTimeout?: number; persist?: string; persistId?: string },
  ): Promise<void>;
  discardChanges(options?: RequestOptions): Promise<void>;
  /** Merges into a private candidate what running has gained. By default a conflict fails it. */
  update(
    options?: RequestOptions & {
      resolutionMode?: 'revert-on-conflict' | 'prefer-candidate' | 'prefer-running';
    },
  ): Promise<void>;
  lock(target: Datastore, options?: RequestOptions): Promise<void>;
  unlock(target: Datastore, options?: RequestOptions): Promise<void>;
  /** The text of a YANG module (RFC 6022 3.1). */
  getSchema(name: string, options?: RequestOptions & { revision?: string }): Promise<string>;
  /** RFC 5277's `create-subscription`. Returns `notifications()`. */
  subscribe(
    options?: RequestOptions & { stream?: string; filter?: Filter; start?: Date; stop?: Date },
  ): Promise<AsyncIterableIterator<Notification>>;
  /**
   * Those that arrive from now on, until the session ends. Throws, after the last one, if the
   * session was lost or if the reader fell 100,000 behind.
   */
  notifications(): AsyncIterableIterator<Notification>;
  /** `close-session`, after the requests under way. It never fails. */
  close(): Promise<void>;
  /** Cuts the connection. Requests under way fail. */
  destroy(): void;
}
