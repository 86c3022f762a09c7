import type { Log } from '../../../datastore/log.js';
import { messageOf } from '../../../yang/error.js';
import { createServices, type Engine, type StartEngine } from './engine.js';
import type { Command, ItemChange, Refusal, Report, Request } from './messages.js';
import { runInRealTime } from './priority.js';
import { SystemClock } from './system-clock.js';

/** How long the engines get to take leave of their peers. */
const STOP_LIMIT_MS = 2000;

/** Does what the agent asks over this process's IPC channel, and exits when that closes. */
export function serveEngines(available: Record<string, () => Promise<StartEngine>>): void {
  const report = batchingReporter();
  const log = forwardingLog(report);
  const clock = new SystemClock((late) =>
    log.warn({ milliseconds: Math.round(late) }, "the engine's timers ran late"),
  );
  const services = createServices({ clock, random: Math.random, log });
  const engines = new Map<number, Engine>();

  async function obey(command: Command): Promise<unknown> {
    const { channel } = command;
    if (command.kind === 'open') {
      const start = await available[command.engine]?.();
      if (!start) throw new Error(`There is no engine "${command.engine}".`);
      const emit = (event: unknown) => report({ kind: 'event', channel, event });
      return void engines.set(channel, start({ ...services, emit }));
    }
    const engine = engines.get(channel);
    if (!engine) throw new Error('The engine has stopped.');
    switch (command.kind) {
      case 'update':
        return update(engine, command.changes);
      case 'call':
        return engine.calls[command.name]?.(command.argument as never);
      case 'close':
        engines.delete(channel);
        return engine.stop();
    }
  }

  async function exit() {
    setTimeout(() => process.exit(1), STOP_LIMIT_MS);
    // Last first, as adapters stop: a later engine may be the client of an earlier one.
    for (const channel of [...engines.keys()].reverse()) {
      await obey({ kind: 'close', channel }).catch(() => (process.exitCode = 1));
    }
    process.exit();
  }

  process.on('message', ({ id, command }: Request) => {
    obey(command).then(
      (value) => report({ kind: 'result', id, value }),
      (thrown) => report({ kind: 'error', id, reason: messageOf(thrown) }),
    );
  });
  process.once('disconnect', () => void exit()).once('SIGTERM', () => void exit());
  // A terminal signals the whole group; it is for the agent to decide what follows.
  for (const signal of ['SIGINT', 'SIGHUP']) process.on(signal, () => undefined);
  runInRealTime(log);
}

function update(engine: Engine, changes: readonly ItemChange[]): Refusal[] {
  const refusals: Refusal[] = [];
  for (const [key, item] of changes) {
    try {
      if (item === undefined) engine.delete(key);
      else engine.set(key, item);
    } catch (thrown) {
      refusals.push([key, messageOf(thrown)]);
    }
  }
  return refusals;
}

function batchingReporter(): (report: Report) => void {
  const waiting: Report[] = [];
  // An error means that the agent has gone, which 'disconnect' deals with.
  const flush = () => process.send?.(waiting.splice(0), () => undefined);
  return (report) => {
    if (waiting.push(report) === 1) setImmediate(flush);
  };
}

function forwardingLog(report: (report: Report) => void): Log {
  const at = (level: keyof Log) => (fields: object, message: string) =>
    report({ kind: 'log', level, fields, message });
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
