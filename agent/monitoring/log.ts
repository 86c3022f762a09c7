import pino from 'pino';
import type { Log } from '../../datastore/log.js';
import { LineWriter } from './line-writer.js';

export type LogLevel = keyof Log;

/** One for the whole process, so that the lines of several logs cannot tear each other. */
let standardError: LineWriter | undefined;

export const droppedLogLines = (): number => standardError?.lost ?? 0;

function noteOfLoss(dropped: number): string {
  const msg = 'log lines were dropped, because they could not be written in time';
  return `${JSON.stringify({ level: 'warn', time: new Date().toISOString(), dropped, msg })}\n`;
}

/** JSON lines on standard error. */
export function createLog(level: LogLevel = 'info'): Log {
  const destination = (standardError ??= new LineWriter(2, noteOfLoss));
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
