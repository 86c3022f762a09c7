const MIB = 2 ** 20;

/** Every bound on what a client or an adapter may cost, by the name that `--limit` takes. */
export const DEFAULT_LIMITS = {
  /** One NETCONF message or RESTCONF body. */
  'message-bytes': 1024 * MIB,
  /** The nesting of XML elements or JSON values. */
  depth: 256,
  /** For each protocol, at one time. */
  connections: 1024,
  /** From connecting to having logged in and sent a hello, or the headers of a request. */
  'hello-seconds': 30,
  /** The elements of one subtree filter. */
  'filter-elements': 250_000,
  /** The work of one XPath filter, beyond a simple test of each entry. */
  'xpath-steps': 5_000_000,
  /** Dynamic subscriptions, at one time. */
  subscriptions: 1024,
  /** What one subscriber may leave unread. */
  'backlog-bytes': 16 * MIB,
  /** The notifications that are kept for replay. */
  'replay-events': 10_000,
  'history-commits': 1000,
  'history-bytes': 512 * MIB,
  /** An adapter's start, check, apply or operation. */
  'adapter-seconds': 60,
  /** An adapter's answer to a request for state. */
  'state-seconds': 10,
  /** With a shared store: how long the leader may be silent before another agent takes over. */
  'lease-seconds': 3,
};

/** Each agent holds all of a shared store in memory, and etcd holds it several times over. */
export const SHARED_STORE_LIMITS = { 'history-bytes': 64 * MIB };

export type Limits = Readonly<typeof DEFAULT_LIMITS>;
