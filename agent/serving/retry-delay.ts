const FIRST_DELAY_MS = 1000;
const LONGEST_DELAY_MS = 60_000;

/** Doubles with each failure in a row, less up to a quarter so that a fleet does not call in step. */
export function retryDelay(failures: number, random = Math.random()): number {
  return Math.min(FIRST_DELAY_MS * 2 ** failures, LONGEST_DELAY_MS) * (1 - random / 4);
}
