/** One sample for each state, even those that nothing is in. */
export const countsByState = <State extends string>(
  states: readonly State[],
  actual: readonly State[],
  labels: Readonly<Record<string, string>> = {},
) =>
  states.map((state) => ({
    labels: { ...labels, state },
    value: actual.filter((each) => each === state).length,
  }));
