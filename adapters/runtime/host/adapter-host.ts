import { SetupError } from '../../../datastore/setup-error.js';
import type { Branch } from '../../../yang/data/tree.js';
import { messageOf } from '../../../yang/error.js';
import type { Adapter } from '../contract/adapter.js';
import { memosElsewhere } from '../delegation/memos-elsewhere.js';
import { engineProgram, processSlot } from '../engine/attach-engine.js';
import { EngineProcess } from '../engine/engine-process.js';
import type { HostServices } from './host-services.js';
import { HostedAdapter } from './hosted-adapter.js';
import { leadershipSlot } from './leadership-slot.js';
import { ledgerSlot } from './ledger-slot.js';

export interface AdapterStatus {
  readonly name: string;
  /** The configuration of one that is not `running` is only stored. */
  readonly status: 'running' | 'unavailable' | 'off' | 'standby';
  /** Why it is unavailable, or why the stored configuration was not applied in full at start. */
  readonly reason?: string;
}

export interface AdapterChoice {
  readonly adapter: Adapter;
  /** If it cannot start, neither does the agent. */
  readonly required: boolean;
}

/** Runs an agent's adapters once: from its start, or for one leadership. */
export class AdapterHost {
  readonly statuses: AdapterStatus[] = [];
  private readonly running: HostedAdapter[] = [];
  private readonly sharedValues = new Map<() => unknown, unknown>();
  private readonly withdrawals: (() => void)[] = [];
  readonly engines: EngineProcess;

  constructor(private readonly services: HostServices) {
    this.engines = new EngineProcess(engineProgram(), services.log, services.keeping);
    this.shared(processSlot).process = this.engines;
    this.shared(memosElsewhere).folder = services.memoFolder;
    this.shared(leadershipSlot).leadership = services.leadership;
    this.shared(ledgerSlot).place = services.ledgers;
    const withdraw = services.datastores.onChange(({ datastore, after }) => {
      if (datastore === 'running') for (const hosted of this.running) hosted.follow(after);
    });
    this.withdrawals.push(withdraw);
  }

  /** Starts the adapters, and brings each to `root`, or else to the stored configuration. */
  start(choices: readonly AdapterChoice[], root?: Branch): Promise<void> {
    return this.services.datastores.betweenWrites(async () => {
      await this.engines.takeOver();
      for (const choice of inDependencyOrder(choices)) {
        this.statuses.push({ name: choice.adapter.name, ...(await this.startOne(choice, root)) });
      }
      await this.engines.settle();
    });
  }

  stop(): Promise<void> {
    return this.services.datastores.betweenWrites(async () => {
      for (const withdraw of this.withdrawals.splice(0)) withdraw();
      await this.engines.release();
      for (const hosted of this.running.splice(0).reverse()) await hosted.stop();
      await this.engines.stop();
    });
  }

  private async startOne({ adapter, required }: AdapterChoice, root?: Branch) {
    const { datastores, logOf } = this.services;
    const hosted = new HostedAdapter(adapter, this.services);
    try {
      await hosted.start((create) => this.shared(create));
    } catch (error) {
      const reason = messageOf(error);
      if (!required) return { status: 'unavailable', reason } as const;
      throw new SetupError(`The ${adapter.name} adapter cannot start: ${reason}`);
    }
    this.running.push(hosted);
    this.withdrawals.push(datastores.addParticipant(hosted));
    try {
      await hosted.applyStored(root ?? datastores.snapshot('running'));
      return { status: 'running' } as const;
    } catch (error) {
      // An agent that refused to start could not be asked to mend its configuration.
      const reason = messageOf(error);
      logOf(adapter.name).error({ reason }, 'the stored configuration was not applied in full');
      return { status: 'running', reason } as const;
    }
  }

  private shared<T>(create: () => T): T {
    if (!this.sharedValues.has(create)) this.sharedValues.set(create, create());
    return this.sharedValues.get(create) as T;
  }
}

function inDependencyOrder(choices: readonly AdapterChoice[]): Set<AdapterChoice> {
  const byName = new Map<string, AdapterChoice>();
  for (const choice of choices) {
    const { name } = choice.adapter;
    if (byName.has(name)) throw new SetupError(`Two adapters are named "${name}".`);
    byName.set(name, choice);
  }
  const ordered = new Set<AdapterChoice>();
  const place = (name: string, dependants: readonly string[]): void => {
    if (dependants.includes(name)) {
      const circle = [...dependants, name].join(' after ');
      throw new SetupError(`Adapters depend on each other in a circle: ${circle}.`);
    }
    const choice = byName.get(name);
    if (!choice || ordered.has(choice)) return;
    for (const earlier of choice.adapter.after ?? []) place(earlier, [...dependants, name]);
    ordered.add(choice);
  };
  for (const name of byName.keys()) place(name, []);
  return ordered;
}
