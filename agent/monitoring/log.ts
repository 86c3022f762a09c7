import pino from 'pino';
import type { Log } from '../../datastore/log.js';

export type LogLevel = keyof Log;

/** JSON lines on standard error. */
export function createLog(level: LogLevel = 'info'): Log {
  const destination = pino.destination({ dest: 2, sync: true });
  // A log on a full disk must not end the agent.
  destination.on('error', () => {});
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino(
    { level, formatters, base: null, timestamp: pino.stdTimeFunctions.isoTime },
    destination,
  );
}

/** A log that adds the same fields to every line. */
export function logWith(log: Log, common: object): Log {
  const at = (level: LogLevel) => (fields: object, message: string) =>
    log[level]({ ...common, ...fields }, message);
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
