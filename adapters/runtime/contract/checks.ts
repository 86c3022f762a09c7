import {
  type Check,
  FUNCTION,
  isSlipFor,
  kind,
  optional,
  recordOf,
  refuse,
  TEXT,
  TEXTS,
  warn,
} from '../../../yang/arguments/checks.js';
import { isObject, isPlainObject, isThenable } from '../../../yang/arguments/describe.js';
import { closestName, didYouMean } from '../../../yang/suggest.js';

/**
 * An adapter and its handlers may have members of their own, the more so as a class. But a slip for
 * one of the `vital` members would have commits succeed with nothing done.
 */
function withMembers(expected: string, checks: Record<string, Check>, vital: string[]): Check {
  const names = Object.keys(checks);
  return (value, what) => {
    if (!isObject(value) || Array.isArray(value) || isThenable(value))
      refuse(value, what, expected);
    const isPlain = isPlainObject(value);
    const methods = isPlain ? [] : Object.getOwnPropertyNames(Object.getPrototypeOf(value));
    for (const name of [...Object.keys(value), ...methods]) {
      if (names.includes(name)) continue;
      const meant = closestName(name, names);
      const isSlip = meant !== undefined && value[meant] === undefined && isSlipFor(name, meant);
      const message = `${what}: "${name}" is not one of ${names.join(', ')}.${didYouMean(meant)}`;
      if (isSlip && vital.includes(meant) && typeof value[name] === 'function')
        throw new TypeError(message);
      if (isSlip || isPlain) warn(message);
    }
    for (const [name, check] of Object.entries(checks)) check(value[name], `${what}.${name}`);
  };
}

export const checkAdapter = withMembers(
  'an adapter with name, config and start',
  { name: TEXT, config: TEXTS, after: optional(TEXTS), start: FUNCTION },
  ['start'],
);

/** `isWanted && handler` leaves a handler out. */
const HANDLER = kind('a function', (value) => !value || typeof value === 'function');

export const checkHandlers = withMembers(
  'an object such as { apply }',
  {
    check: HANDLER,
    apply: HANDLER,
    state: optional(recordOf(HANDLER)),
    operations: optional(recordOf(HANDLER)),
    metrics: optional(
      recordOf((metric, what) =>
        FUNCTION(isObject(metric) ? metric.collect : undefined, `${what}.collect`),
      ),
    ),
    stop: HANDLER,
  },
  ['check', 'apply'],
);
