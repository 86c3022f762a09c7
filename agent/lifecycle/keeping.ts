import { resolve } from 'node:path';
import type { Keeping } from '../../adapters/runtime/engine/messages.js';
import { SetupError } from '../../datastore/setup-error.js';
import type { AgentOptions } from '../options.js';

export const MOST_KEPT_SECONDS = 86_400;

export function checkKeepEngines({ keepEngines = 0, store }: AgentOptions): void {
  if (!Number.isInteger(keepEngines) || keepEngines < 0 || keepEngines > MOST_KEPT_SECONDS) {
    throw new SetupError(
      `--keep-engines must be a whole number of seconds, up to ${MOST_KEPT_SECONDS}.`,
    );
  }
  if (keepEngines > 0 && store !== undefined) {
    throw new SetupError(
      '--keep-engines cannot be used with --store: the next leader would run the same sessions and addresses beside the kept ones.',
    );
  }
}

/** Also without the option, since an earlier agent may have had it. Engines run only on Linux. */
export const keepingOf = (stateDir: string, seconds = 0): Keeping | undefined =>
  process.platform === 'linux' ? { folder: resolve(stateDir, 'engines'), seconds } : undefined;
