import { BUILT_IN_ADAPTERS } from '../../adapters/built-in.js';
import {
  type AdapterChoice,
  AdapterHost,
  type AdapterStatus,
} from '../../adapters/runtime/host/adapter-host.js';
import { loaderOf } from './adapter-names.js';
import { keepingOf } from './keeping.js';
import { logWith } from '../monitoring/log.js';
import type { AgentOptions } from '../options.js';
import { memoFile } from '../storage/memo-file.js';
import type { AgentServices } from '../serving/services.js';

/** The adapters that the options choose. They can be started again after they have stopped. */
export class ChosenAdapters {
  private host: AdapterHost | undefined;

  private constructor(
    private readonly services: AgentServices,
    private readonly choices: readonly AdapterChoice[],
    private readonly keepEngines?: number,
  ) {}

  static async load(
    services: AgentServices,
    { adapters = 'auto', extraAdapters = [], keepEngines }: AgentOptions,
  ) {
    const builtIn = Object.keys(BUILT_IN_ADAPTERS);
    const names = typeof adapters !== 'string' ? adapters : adapters === 'auto' ? builtIn : [];
    const choices: AdapterChoice[] = [];
    for (const name of new Set(names)) {
      choices.push({ adapter: await loaderOf(name)(), required: adapters !== 'auto' });
    }
    choices.push(...extraAdapters.map((adapter) => ({ adapter, required: true })));
    return new ChosenAdapters(services, choices, keepEngines);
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
  start(term: number): Promise<void> {
    const { log, stateDir } = this.services;
    this.host = new AdapterHost({
      ...this.services,
      term,
      keeping: keepingOf(stateDir, this.keepEngines),
      logOf: (adapter) => logWith(log, { adapter }),
      memoOf: (adapter) => memoFile(stateDir, adapter),
    });
    return this.host.start(this.choices);
  }

  holdEvents(): void {
    this.host?.engines.holdEvents();
  }

  async stop(): Promise<void> {
    await this.host?.stop();
    this.host = undefined;
  }
}
