/** Takes the body of a request, and resolves to that of the reply, if any. A bad body is a YangError. */
export type Control = (body: string | undefined) => unknown;

/** Those of one protocol. Only NETCONF's have ids. */
export interface DroppableSessions {
  ids(): number[];
  /** Without an id, all of them. */
  drop(id?: number): void;
}

/** What a test has asked of a simulated device, as far as the protocols must carry it out. */
export interface Interference {
  /**
   * Takes as long as the request is to be held up. False if its session is to be dropped instead.
   * `operation` is the element in NETCONF's `<rpc>`, or an HTTP method.
   */
  admits(operation: string): Promise<boolean>;
  watch(server: DroppableSessions): void;
  /** By method and path, as in `POST /simulator/notify`. */
  readonly controls: ReadonlyMap<string, Control>;
}

export const DROPPED = 'The simulated device was told to drop this session.';
