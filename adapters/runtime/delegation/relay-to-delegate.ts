import type { Engine, EngineContext, StartEngine } from '../engine/engine.js';
import { Worker, type WorkerCalls } from '../engine/worker.js';
import { messageOf } from '../../../yang/error.js';
import type { DelegateProtocol, Delivery, Page } from './protocol.js';

/** Like `relayTo`, but a worker that dies is given its configuration again, without the agent. */
export const relayToDelegate =
  (name: string): StartEngine =>
  (context) =>
    new DelegateRelay(name, context);

/** It keeps the pages as the text that they are, so that they cost BFD and VRRP no time. */
class DelegateRelay implements Engine {
  readonly #worker: Worker<DelegateProtocol>;
  #staged: Page['rows'][] = [];
  /** The last whole configuration, and the changes since. An heir has none until the agent's. */
  #journal?: Page['rows'][];
  #hasLostWorker = false;

  readonly calls: WorkerCalls & Engine['calls'] = {
    call: (question: Parameters<WorkerCalls['call']>[0]) => {
      const [name, argument] = question;
      if (name === 'stage') this.#stage(argument as Page);
      else if (name === 'apply') this.#record(argument as Delivery);
      return this.#worker.calls.call(question);
    },
    read: (question: Parameters<WorkerCalls['read']>[0]) => this.#worker.calls.read(question),
  };

  constructor(
    name: string,
    private readonly context: EngineContext,
  ) {
    const onEvent = (event: DelegateProtocol['event']) => {
      // A new worker's first word would make the agent send it everything too.
      if (this.#hasLostWorker) void this.#replay().then(() => context.emit(event));
      else context.emit(event);
    };
    this.#worker = new Worker(name, context.log, onEvent, () => (this.#hasLostWorker = true));
  }

  set(key: string, appointment: DelegateProtocol['item']): void {
    this.#worker.set(key, appointment);
  }

  delete(key: string): void {
    this.#journal = undefined;
    this.#worker.set(key, undefined);
  }

  stop(): Promise<void> {
    return this.#worker.stop();
  }

  #stage({ number, rows }: Page): void {
    if (number === 0) this.#staged = [];
    this.#staged.push(rows);
  }

  /** Whatever the outcome: a change that fails is followed by its undo. */
  #record({ pages, kind }: Delivery): void {
    const staged = this.#staged.splice(0);
    if (staged.length !== pages) return;
    if (kind === 'changes') this.#journal?.push(...staged);
    else this.#journal = staged;
  }

  async #replay(): Promise<void> {
    this.#hasLostWorker = false;
    if (!this.#journal) return;
    const { calls } = this.#worker;
    const pages = [...this.#journal];
    try {
      for (const [number, rows] of pages.entries()) await calls.read(['recall', { number, rows }]);
      await calls.read(['resume', pages.length]);
    } catch (thrown) {
      this.context.log.error({ reason: messageOf(thrown) }, 'a new worker has not applied all');
    }
  }
}
