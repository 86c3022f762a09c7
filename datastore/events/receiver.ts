/** The protocol's end of a subscription. */
export interface Receiver {
  /**
   * Writes one whole notification, envelope included, pulling its text as the transport has room.
   * Resolves once the transport has room again; is not called again before that.
   */
  send(text: Iterable<string>): Promise<void>;
  /** Nothing more will come. With `overflow` the subscriber was too slow: close its connection. */
  ended(cause: 'finished' | 'overflow'): void;
}
