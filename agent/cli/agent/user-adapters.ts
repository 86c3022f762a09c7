// `serve --adapter FILE`. The host catches what a handler throws and what it never answers. The
// rest needs a hold on the whole process, which only the command has: errors that surface outside
// any call, and loops that never yield.
import { AsyncLocalStorage } from 'node:async_hooks';
import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { createContext, Script } from 'node:vm';
import type { Adapter, Handlers, Log } from '../../../adapters/index.js';
import { checkAdapter, checkHandlers } from '../../../adapters/runtime/contract/checks.js';
import { messageOf } from '../../../yang/error.js';
import { UsageError } from '../exit-status.js';
import { placeOfImportFault, prepareToImport } from './adapter-files.js';

type Callable = (...args: never[]) => unknown;

/** Who answers for the code that is running. It follows timers, sockets and promises. */
const culprit = new AsyncLocalStorage<(error: unknown) => void>();

const CALL = new Script('work()');
const sandbox = createContext({}) as { work?: () => unknown };

export function loadUserAdapters(files: readonly string[], log: Log, seconds: number) {
  // Node reports a promise that is left rejected through this event too.
  process.on('uncaughtException', (error) => {
    const blame = culprit.getStore();
    if (blame) return blame(error);
    log.error({ err: error }, 'the agent stops on an error that belongs to no adapter');
    process.exit(1);
  });
  prepareToImport(files);
  return Promise.all(files.map((file) => new Enclosure(file, log, seconds).load()));
}

class Enclosure {
  private name: string;

  constructor(
    private readonly file: string,
    private readonly log: Log,
    private readonly seconds: number,
  ) {
    this.name = file;
  }

  async load(): Promise<Adapter> {
    const { file } = this;
    const loaded: unknown = await this.call(() => import(pathToFileURL(resolve(file)).href)).catch(
      async (error) => {
        const place = await placeOfImportFault(file, error);
        const reason = messageOf(error).replace(/\.$/, '') + (place ? ` (${place})` : '');
        throw new UsageError(
          `The adapter ${file} cannot be loaded: ${reason}. Mend the file, or correct --adapter.`,
        );
      },
    );
    const { default: adapter } = loaded as { default?: unknown };
    if (!isAdapter(adapter)) {
      throw new UsageError(
        `${file} must export, as its default, an adapter with name, config and start.`,
      );
    }
    try {
      checkAdapter(adapter, file);
    } catch (error) {
      throw new UsageError(messageOf(error));
    }
    const { name, config, after } = adapter;
    this.name = name;
    const start: Adapter['start'] = async (context) =>
      this.enclose(await this.call(() => adapter.start(context)));
    return { name, config, after, start };
  }

  private enclose(handlers: Handlers | undefined): Handlers {
    if (!handlers) throw new Error('Its "start" must return its handlers, such as { apply }.');
    checkHandlers(handlers, `The handlers of ${this.name}`);
    const method = (owner: object, name: string) => {
      const found = (owner as Record<string, Callable | undefined>)[name];
      return found && ((...args: never[]) => this.call(() => found.apply(owner, args)));
    };
    const methods = (owner: object = {}, names = Object.keys(owner)) =>
      Object.fromEntries(names.map((name) => [name, method(owner, name)]));
    const metrics = Object.entries(handlers.metrics ?? {}).map(
      ([name, metric]) => [name, { ...metric, ...methods(metric, ['collect']) }] as const,
    );
    return {
      ...methods(handlers, ['check', 'apply', 'stop']),
      state: methods(handlers.state),
      operations: methods(handlers.operations),
      metrics: Object.fromEntries(metrics),
    } as Handlers;
  }

  /** A stray error fails the call that caused it. Once that has ended, it can only be logged. */
  private async call<T>(work: () => T | Promise<T>): Promise<T> {
    let fail: ((error: unknown) => void) | undefined;
    const failure = new Promise<never>((_, reject) => (fail = reject));
    const blame = (error: unknown) => {
      if (fail) fail(error);
      else this.log.error({ adapter: this.name, err: error }, 'the adapter left an error uncaught');
      fail = undefined;
    };
    const finish = async () => {
      const result = await culprit.run(blame, async () => this.interruptibly(work));
      // Node finds the promises that were left rejected before the next turn.
      await nextTurn();
      return result;
    };
    try {
      return await Promise.race([failure, finish()]);
    } finally {
      fail = undefined;
    }
  }

  /** No timer fires during a loop, but V8 can end a script. That covers up to the first `await`. */
  private interruptibly<T>(work: () => T): T {
    sandbox.work = work;
    try {
      const timeout = this.seconds * 1000;
      return CALL.runInContext(sandbox, { timeout, displayErrors: false }) as T;
    } catch (error) {
      if ((error as { code?: string } | null)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      throw new Error(`it computed for ${this.seconds} s without a pause`, { cause: error });
    }
  }
}

function isAdapter(value: unknown): value is Adapter {
  const { name, config, start } = (value ?? {}) as Partial<Adapter>;
  return typeof name === 'string' && Array.isArray(config) && typeof start === 'function';
}
