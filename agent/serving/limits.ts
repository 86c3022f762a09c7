import { SetupError } from '../../datastore/setup-error.js';

const MIB = 2 ** 20;

/** Every bound on what a client or an adapter may cost, by the name that `--limit` takes. */
export const DEFAULT_LIMITS = {
  /** One NETCONF message or RESTCONF body. */
  'message-bytes': 1024 * MIB,
  /** The nesting of XML elements or JSON values. */
  depth: 256,
  /** For each protocol, at one time. */
  connections: 1024,
  /** From connecting to having logged in and sent a hello; and how long HTTP may stall. */
  'hello-seconds': 30,
  /** Data and requests together. The heap's limit and the cgroup's count if they allow less. */
  'memory-bytes': Infinity,
  /** The elements of one subtree filter. */
  'filter-elements': 250_000,
  /** The XML elements and attributes, or the JSON values, in one anydata or anyxml node. */
  'anydata-nodes': 1_000_000,
  /** The work of validating one request, beyond a simple test of each node. */
  'validation-steps': 200_000_000,
  /** The work of one XPath filter, beyond a simple test of each entry. */
  'xpath-steps': 5_000_000,
  /** Of every kind, at one time. */
  subscriptions: 1024,
  /** What one subscriber may leave unread. */
  'backlog-bytes': 16 * MIB,
  /** The notifications that are kept for replay. */
  'replay-events': 10_000,
  /** The files that keep them through a restart. */
  'replay-bytes': 16 * MIB,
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
const sharedStoreLimits = (quota = Infinity) => ({
  'history-bytes': Math.min(64 * MIB, Math.ceil(quota / 16)),
});

export type Limits = Readonly<typeof DEFAULT_LIMITS>;

/** Short of `LONGEST_DELAY_MS`, past which a timer fires at once: Node adds to some time-outs. */
const MOST_SECONDS = 23 * 86_400;

/** The limits in force. `given` may come from plain JavaScript. */
export function limitsOf(
  given: Partial<Limits> = {},
  { isShared = false, quota }: { isShared?: boolean; quota?: number } = {},
): Limits {
  const limits = { ...DEFAULT_LIMITS, ...(isShared && sharedStoreLimits(quota)) };
  for (const [name, value] of Object.entries<unknown>(given)) {
    if (!Object.hasOwn(limits, name)) {
      throw new SetupError(
        `There is no limit "${name}". Choose from: ${Object.keys(limits).join(', ')}.`,
      );
    }
    if (value === undefined) continue;
    if (typeof value !== 'number' || !(value > 0)) {
      throw new SetupError(`The limit "${name}" must be a number above 0.`);
    }
    limits[name as keyof Limits] = name.endsWith('-seconds')
      ? Math.min(value, MOST_SECONDS)
      : value;
  }
  return limits;
}
