// RFC 6022 2.1.4 and 2.1.5, by the names of their leaves.

export const newCounters = () => ({
  'in-rpcs': 0,
  'in-bad-rpcs': 0,
  'out-rpc-errors': 0,
  'out-notifications': 0,
});

export const newStatistics = () => ({
  'in-bad-hellos': 0,
  'in-sessions': 0,
  'dropped-sessions': 0,
  ...newCounters(),
});

export type Counter = keyof ReturnType<typeof newCounters>;

export const asCounter32 = (counters: Readonly<Record<string, number>>) =>
  Object.fromEntries(Object.entries(counters).map(([name, count]) => [name, count % 2 ** 32]));
