import { SetupError } from '../setup-error.js';
import type { StoredDatastore } from './record-key.js';

const MOST_NAMED = 20;

/** Stored configuration that the loaded modules do not allow. */
export class MisfitError extends SetupError {}

export class MisfitList {
  private readonly named: string[] = [];
  private count = 0;

  add(path: string, reason: string): void {
    if (++this.count <= MOST_NAMED) this.named.push(`  ${path}: ${reason}`);
  }

  throwIfAny(datastore: StoredDatastore): void {
    if (this.count === 0) return;
    const flag = datastore === 'startup' ? ' --datastore startup' : '';
    const lines = [
      `The stored ${datastore} configuration does not fit the loaded modules. Nothing was changed.`,
      ...this.named,
      ...(this.count > MOST_NAMED ? [`  and ${this.count - MOST_NAMED} more`] : []),
      'Either load the modules that it was stored with (--yang), or mend it:',
      `run "yangway export${flag} > config.json", edit that file, and "yangway import config.json".`,
    ];
    throw new MisfitError(lines.join('\n'));
  }
}
