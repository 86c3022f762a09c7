type Action = () => Promise<unknown>;

export async function timed(action: Action): Promise<number> {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;

/** In milliseconds, of up to `rounds` runs: fewer after 10 s, though never under three. */
export async function medianOf(
  action: Action,
  { rounds = 500, before }: { rounds?: number; before?: Action } = {},
) {
  const times: number[] = [];
  const end = performance.now() + 10_000;
  while (times.length < 3 || (times.length < rounds && performance.now() < end)) {
    await before?.();
    times.push(await timed(action));
  }
  return median(times);
}

/** A benchmark that accepted wrong answers would measure nothing. */
export function expectThat(holds: boolean, what: string): void {
  if (!holds) throw new Error(`The server answered wrongly: ${what}.`);
}
