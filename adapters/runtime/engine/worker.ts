import type { Log } from '../../../datastore/log.js';
import { messageOf } from '../../../yang/error.js';
import { packagePath } from '../../../yang/files/package-root.js';
import { EngineProcess } from './engine-process.js';
import type { EngineProtocol } from './engine.js';
import type { ItemChange } from './messages.js';

/** How an adapter reaches the calls of a worker, through the engine that owns it. */
export interface WorkerCalls {
  /** Waits until the worker has every item, and fails if it has refused one. */
  call(question: Question): Promise<unknown>;
  /** It never starts the worker, and without one there is no answer. */
  read(question: Question): Promise<unknown>;
}

type Question = readonly [name: string, argument?: unknown];

/**
 * An engine in a process of its own, at ordinary priority, which an engine starts. It is for work
 * that must not wait for the agent, and takes too long or comes too thick to run beside BFD's timers.
 * It is not handed over: an heir starts a new one, which finds its state in the kernel.
 */
export class Worker<P extends EngineProtocol> {
  readonly #process: EngineProcess;
  readonly #channel: string;
  readonly #due = new Map<string, P['item'] | undefined>();
  #delivery: Promise<void> = Promise.resolve();

  readonly calls: WorkerCalls & EngineProtocol['calls'] = {
    call: async ([name, argument]: Question) => {
      this.#deliver();
      const delivery = this.#delivery;
      this.#delivery = delivery.catch(() => undefined);
      await delivery;
      return this.#process.call(this.#channel, name, argument);
    },
    read: async ([name, argument]: Question) =>
      this.#process.isRunning ? this.#process.call(this.#channel, name, argument) : undefined,
  };

  constructor(
    engine: string,
    private readonly log: Log,
    onEvent: (event: P['event']) => void,
    onLost: () => void = () => undefined,
  ) {
    const program = packagePath('dist/adapters/worker-main.js');
    this.#process = new EngineProcess(program, log, undefined, { isWorker: true });
    this.#channel = this.#process.attach({ engine, items: new Map(), onEvent, onLost });
  }

  /** Undefined deletes. A new process gets the items in the order in which they were last set. */
  set(key: string, item: P['item'] | undefined): void {
    // An heir's event loop turns only once it has taken over.
    if (this.#due.size === 0) setImmediate(() => this.#deliver());
    this.#due.delete(key);
    this.#due.set(key, item);
  }

  stop(): Promise<void> {
    this.#due.clear();
    return this.#process.detach(this.#channel);
  }

  #deliver(): void {
    if (this.#due.size === 0) return;
    const changes = [...this.#due].flatMap(([key, item]) => asLast(key, item));
    this.#due.clear();
    this.#delivery = this.#process.update(this.#channel, changes);
    this.#delivery.catch((thrown: unknown) =>
      this.log.warn({ reason: messageOf(thrown) }, 'a worker lacks some of its configuration'),
    );
  }
}

/** Sets an item, and moves it behind the others in the order in which a new process gets them. */
export const asLast = <Item>(key: string, item: Item | undefined): ItemChange<Item>[] => [
  [key, undefined],
  [key, item],
];
