import { join } from 'node:path';
import { BUILT_IN_ADAPTERS } from '../adapters/built-in.js';
import {
  type AdapterChoice,
  AdapterHost,
  type AdapterStatus,
} from '../adapters/host/adapter-host.js';
import type { Memo } from '../adapters/index.js';
import { loaderOf } from './adapter-names.js';
import { logWith } from './log.js';
import type { AgentOptions } from './options.js';
import { readIfPresent, writeSecretFile } from './secret-file.js';
import type { AgentServices } from './services.js';

export interface RunningAdapters {
  readonly statuses: readonly AdapterStatus[];
  stop(): Promise<void>;
}

export async function startAdapters(
  services: AgentServices,
  { adapters = 'auto', extraAdapters = [] }: AgentOptions,
): Promise<RunningAdapters> {
  const builtIn = Object.keys(BUILT_IN_ADAPTERS);
  const names = typeof adapters !== 'string' ? adapters : adapters === 'auto' ? builtIn : [];
  const choices: AdapterChoice[] = [];
  for (const name of new Set(names)) {
    choices.push({ adapter: await loaderOf(name)(), required: adapters !== 'auto' });
  }
  choices.push(...extraAdapters.map((adapter) => ({ adapter, required: true })));

  const host = new AdapterHost({
    ...services,
    logOf: (adapter) => logWith(services.log, { adapter }),
    memoOf: (adapter) =>
      memoIn(join(services.stateDir, `memo-${encodeURIComponent(adapter)}.json`)),
  });
  try {
    await host.start(choices);
  } catch (error) {
    await host.stop();
    throw error;
  }
  const off = builtIn.filter((name) => !host.statuses.some((status) => status.name === name));
  const statuses = [...host.statuses, ...off.map((name) => ({ name, status: 'off' as const }))];
  return { statuses, stop: () => host.stop() };
}

function memoIn(file: string): Memo {
  return {
    read: (): unknown => {
      const text = readIfPresent(file);
      return text === undefined ? undefined : JSON.parse(text);
    },
    write: (value) => writeSecretFile(file, JSON.stringify(value ?? null)),
  };
}
