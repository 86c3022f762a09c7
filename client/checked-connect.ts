// `connect` as programs get it. A slip must not reach a device: in XML, a Promise is just text.
import {
  type Check,
  type ChecksOf,
  FLAG,
  kind,
  NUMBER,
  oneOf,
  optionsOf,
  recordOf,
  TEXT,
  TEXTS,
  warn,
} from '../yang/arguments/checks.js';
import { isObject } from '../yang/arguments/describe.js';
import { openSession } from './connect.js';
import type { ConnectOptions, NetconfSession, PageOptions, RequestOptions } from './types.js';

const REQUEST: ChecksOf<RequestOptions> = {
  timeoutMs: NUMBER,
  signal: kind('an AbortSignal', (value) => isObject(value) && 'aborted' in value),
};

const requestWith = (checks: Record<string, Check> = {}, rules?: Parameters<typeof optionsOf>[1]) =>
  optionsOf({ ...checks, ...REQUEST }, rules);

/** A server may know more words than we do, and refuses those that it does not. */
const word = (...known: string[]) => oneOf(known, warn);

const DATASTORE = word('running', 'candidate', 'startup');
const DATE = kind(
  'a Date',
  (value) => isObject(value) && 'toISOString' in value && !Number.isNaN(Number(value)),
);
const NAMESPACES = recordOf(TEXT);

const FILTER: Check = (filter, what) => {
  const checks = { subtree: TEXT, xpath: TEXT, namespaces: NAMESPACES };
  const required = [
    isObject(filter) && 'xpath' in filter && !('subtree' in filter) ? 'xpath' : 'subtree',
  ];
  optionsOf(checks, { required })(filter, what);
};

/** An empty one is a valid request, and the only way to replace a datastore with nothing. */
const CONFIG: Check = (config, what) => {
  TEXT(config, what);
  if (/\S/.test(String(config))) return;
  warn(`${what} is empty, so the edit changes nothing or, with "replace", deletes everything.`);
};

const HOST_KEY: Check = (value, what) => {
  if (typeof value !== 'function') (Array.isArray(value) ? TEXTS : TEXT)(value, what);
};

const checkOptions = optionsOf(
  {
    host: TEXT,
    port: NUMBER,
    username: TEXT,
    password: TEXT,
    privateKey: TEXT,
    passphrase: TEXT,
    sshAgent: TEXT,
    sshAgentKey: TEXT,
    legacyAlgorithms: FLAG,
    socketPath: TEXT,
    privateCandidate: FLAG,
    capabilities: TEXTS,
    hostKey: HOST_KEY,
    ...REQUEST,
  } satisfies ChecksOf<ConnectOptions>,
  { required: ['host', 'username'], mistaken: { user: 'username' } },
);

const PAGE: ChecksOf<PageOptions> = {
  filter: FILTER,
  source: DATASTORE,
  where: TEXT,
  sortBy: TEXT,
  namespaces: NAMESPACES,
  locale: TEXT,
  direction: word('forwards', 'backwards'),
  cursor: TEXT,
  offset: NUMBER,
  limit: NUMBER,
  sublistLimit: NUMBER,
};

type Request = Exclude<
  keyof NetconfSession,
  'id' | 'capabilities' | 'closed' | 'supports' | 'notifications' | 'close' | 'destroy'
>;

/** The parameters of each request, in order. */
const PARAMETERS: Record<Request, Record<string, Check>> = {
  rpc: { operation: TEXT, options: requestWith() },
  get: {
    options: requestWith({ filter: FILTER }, { mistaken: { subtree: 'filter', xpath: 'filter' } }),
  },
  getConfig: {
    options: requestWith(
      { source: DATASTORE, filter: FILTER },
      { mistaken: { datastore: 'source', target: 'source', subtree: 'filter', xpath: 'filter' } },
    ),
  },
  getPage: { options: requestWith(PAGE, { required: ['filter'] }) },
  editConfig: {
    config: CONFIG,
    options: requestWith(
      {
        target: DATASTORE,
        defaultOperation: word('merge', 'replace', 'none'),
        testOption: word('test-then-set', 'set', 'test-only'),
      },
      { mistaken: { datastore: 'target', source: 'target', operation: 'defaultOperation' } },
    ),
  },
  commit: {
    options: requestWith(
      { confirmTimeout: NUMBER, persist: TEXT, persistId: TEXT },
      { mistaken: { confirmed: 'confirmTimeout' } },
    ),
  },
  discardChanges: { options: requestWith() },
  update: {
    options: requestWith({
      resolutionMode: word('revert-on-conflict', 'prefer-candidate', 'prefer-running'),
    }),
  },
  lock: { target: DATASTORE, options: requestWith() },
  unlock: { target: DATASTORE, options: requestWith() },
  getSchema: {
    name: TEXT,
    options: requestWith({ revision: TEXT }, { mistaken: { version: 'revision' } }),
  },
  subscribe: {
    options: requestWith(
      { stream: TEXT, filter: FILTER, start: DATE, stop: DATE },
      { mistaken: { startTime: 'start', stopTime: 'stop' } },
    ),
  },
};

/** Logs in and exchanges hellos, within `timeoutMs`. */
export async function connect(options: ConnectOptions): Promise<NetconfSession> {
  checkOptions(options, 'connect: options');
  const session = await openSession(options);
  // The session's methods call each other, and those calls are not to be checked.
  const checkedSession = Object.create(session) as NetconfSession;
  for (const [method, parameters] of Object.entries(PARAMETERS)) {
    const send = session[method as Request].bind(session) as (
      ...args: unknown[]
    ) => Promise<unknown>;
    const checked = async (...args: unknown[]) => {
      Object.entries(parameters).forEach(([name, check], at) =>
        check(args[at], `${method}: ${name}`),
      );
      return send(...args);
    };
    Object.assign(checkedSession, { [method]: checked });
  }
  checkedSession.supports = (capability) => {
    TEXT(capability, 'supports: capability');
    return session.supports(capability);
  };
  return checkedSession;
}
