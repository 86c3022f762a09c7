/** About 25 days. Given more, `setTimeout` fires at once. */
export const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** The nearest delay that a timer takes. Who needs the whole of a longer one sets it again. */
export const timerDelay = (milliseconds: number): number =>
  Math.min(Math.max(0, milliseconds), LONGEST_DELAY_MS);
