import { BUILT_IN_ADAPTERS } from '../../adapters/built-in.js';
import {
  type AdapterChoice,
  AdapterHost,
  type AdapterStatus,
} from '../../adapters/runtime/host/adapter-host.js';
import type { LeadershipControl } from '../../adapters/runtime/host/leadership-slot.js';
import type { OwnedPath } from '../../adapters/runtime/host/tree-changes.js';
import { ledgerPlaceOf } from '../../datastore/ledger/ledger.js';
import { nodesAlong } from '../../datastore/tree/schema-path.js';
import type { Branch } from '../../yang/data/tree.js';
import { loaderOf } from './adapter-names.js';
import { keepingOf } from './keeping.js';
import { logWith } from '../monitoring/log.js';
import type { AgentOptions } from '../options.js';
import { memoFile } from '../../adapters/runtime/host/memo-file.js';
import type { AgentServices } from '../serving/services.js';

/** What these have done to the kernel stays when they stop. */
const OF_KERNEL = ['interfaces', 'arp', 'routing', 'slice', 'bng-user-plane'];

/** The adapters that the options choose. They can be started again after they have stopped. */
export class ChosenAdapters {
  /** In a cluster. */
  leadership: LeadershipControl | undefined;
  private host: AdapterHost | undefined;

  private constructor(
    private readonly services: AgentServices,
    private readonly choices: readonly AdapterChoice[],
    private readonly options: AgentOptions,
  ) {}

  static async load(services: AgentServices, options: AgentOptions) {
    const { adapters = 'auto', extraAdapters = [] } = options;
    const builtIn = Object.keys(BUILT_IN_ADAPTERS);
    const names = typeof adapters !== 'string' ? adapters : adapters === 'auto' ? builtIn : [];
    const choices: AdapterChoice[] = [];
    for (const name of new Set(names)) {
      choices.push({ adapter: await loaderOf(name)(), required: adapters !== 'auto' });
    }
    choices.push(...extraAdapters.map((adapter) => ({ adapter, required: true })));
    return new ChosenAdapters(services, choices, options);
  }

  get statuses(): AdapterStatus[] {
    const chosen = this.choices.map(({ adapter }) => adapter.name);
    const off = Object.keys(BUILT_IN_ADAPTERS).filter((name) => !chosen.includes(name));
    return [
      ...(this.host?.statuses ?? chosen.map((name) => ({ name, status: 'standby' as const }))),
      ...off.map((name) => ({ name, status: 'off' as const })),
    ];
  }

  /** To be followed by `stop`, also if it fails. */
  start(term: number, choices = this.choices, root?: Branch): Promise<void> {
    const { log, stateDir } = this.services;
    this.host = new AdapterHost({
      ...this.services,
      term,
      leadership: this.leadership,
      keeping: keepingOf(stateDir, this.options.keepEngines),
      ledgers: ledgerPlaceOf(this.options, stateDir, term),
      logOf: (adapter) => logWith(log, { adapter }),
      memoOf: (adapter) => memoFile(stateDir, adapter),
      memoFolder: stateDir,
    });
    return this.host.start(choices, root);
  }

  get hasKernel(): boolean {
    return process.platform === 'linux' && this.ofKernel.length > 0;
  }

  changesKernel(before: Branch, after: Branch): boolean {
    const isRunning = (name: string) =>
      this.host?.statuses.some((each) => each.name === name && each.status === 'running');
    return this.ofKernel
      .flatMap(({ adapter }) => (isRunning(adapter.name) ? adapter.config : []))
      .some((path) => {
        const [top] = nodesAlong(this.services.schema, path) as OwnedPath;
        return top && before.get(top) !== after.get(top);
      });
  }

  /** For an agent that does not lead: runs the kernel's adapters just long enough to apply `root`. */
  async setKernelTo(root: Branch): Promise<void> {
    const choices = this.ofKernel.map(({ adapter }) => ({ adapter, required: false }));
    await this.start(0, choices, root).finally(() => this.stop());
  }

  private get ofKernel(): AdapterChoice[] {
    return this.choices.filter(({ adapter }) => OF_KERNEL.includes(adapter.name));
  }

  holdEvents(): void {
    this.host?.engines.holdEvents();
  }

  async stop(): Promise<void> {
    await this.host?.stop();
    this.host = undefined;
  }
}
