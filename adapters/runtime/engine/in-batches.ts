import type { AttachedEngine } from './attach-engine.js';
import type { EngineProtocol } from './engine.js';

/**
 * Asks about `size` keys at a time, so that a large read does not hold up the engine's timers.
 * It never starts the process: without one there is nothing to report.
 */
export async function inBatches<Answer>(
  engine: Pick<AttachedEngine<EngineProtocol>, 'isRunning'>,
  keys: readonly string[],
  size: number,
  ask: (batch: readonly string[]) => Promise<readonly Answer[]>,
): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (let at = 0; at < keys.length && engine.isRunning; at += size) {
    answers.push(...(await ask(keys.slice(at, at + size))));
  }
  return answers;
}
