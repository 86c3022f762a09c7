import { describe, it } from 'vitest';
import { type Need, unmet } from './needs.js';

/**
 * A suite that skips where a need is unmet, saying which; under YANGWAY_NO_SKIP it fails.
 * The quick run leaves it out.
 */
export function describeNeeding(needs: readonly Need[], name: string, suite: () => void) {
  if (process.env.MODE === 'quick') return void it.skip(name);
  const missing = unmet(needs);
  if (missing.length === 0) {
    describe(name, suite);
    return;
  }
  const reason = `needs ${missing.join(', ')}`;
  it(name, ({ skip }) => {
    if (process.env.YANGWAY_NO_SKIP) throw new Error(reason);
    console.warn(`skipped "${name}": ${reason}`);
    skip(reason);
  });
}
