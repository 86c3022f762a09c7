import { checkAdapter } from '../../adapters/runtime/contract/checks.js';
import {
  arrayOf,
  AWAITED,
  type Check,
  type ChecksOf,
  FLAG,
  FUNCTION,
  NUMBER,
  OBJECT,
  oneOf,
  optionsOf,
  recordOf,
  refuse,
  TEXT,
  TEXTS,
  warn,
} from '../../yang/arguments/checks.js';
import { isObject, isThenable } from '../../yang/arguments/describe.js';
import type { AgentOptions } from '../options.js';

const LOG: Check = (log, what) => {
  if (!isObject(log) || isThenable(log))
    refuse(log, what, 'an object with debug, info, warn and error');
  for (const level of ['debug', 'info', 'warn', 'error']) {
    // Nothing may ever be logged at that level.
    if (log[level] === undefined) warn(`${what} has no method "${level}".`);
    else FUNCTION(log[level], `${what}.${level}`);
  }
};

/** The options that a simulated device has too. */
export const SERVING_CHECKS = {
  yang: TEXTS,
  recursive: FLAG,
  searchPath: TEXTS,
  features: recordOf(TEXTS),
  anchoredPatterns: FLAG,
  extData: TEXT,
  lenient: FLAG,
  stateDir: TEXT,
  listen: TEXT,
  netconfPort: NUMBER,
  restconfPort: NUMBER,
  netconfTlsPort: NUMBER,
  gnmiPort: NUMBER,
  callHome: TEXTS,
  callHomeTls: TEXTS,
  legacyAlgorithms: FLAG,
  tlsCert: TEXT,
  tlsKey: TEXT,
  clientCa: TEXT,
  certToName: TEXTS,
  certToGroup: TEXTS,
  urlDir: TEXT,
  init: TEXT,
  distinctStartup: FLAG,
  limits: OBJECT,
  log: LOG,
};

const ADAPTERS: Check = (value, what) =>
  (typeof value === 'string' ? oneOf(['auto', 'none']) : TEXTS)(value, what);

export const checkAgentOptions = optionsOf(
  {
    ...SERVING_CHECKS,
    adapters: ADAPTERS,
    extraAdapters: arrayOf(checkAdapter),
    keepEngines: NUMBER,
    migrate: AWAITED,
    name: TEXT,
    advertise: TEXT,
    shareCredentials: FLAG,
    store: TEXT,
    storeCa: TEXT,
    storeCert: TEXT,
    storeKey: TEXT,
    storeUser: TEXT,
    storePasswordFile: TEXT,
    storeCompaction: FLAG,
  } satisfies ChecksOf<AgentOptions>,
  { mistaken: { adapter: 'extraAdapters', files: 'yang' } },
);
