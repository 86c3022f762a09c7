// A fact is one line that says something that a program may rely on. Additions only add lines.

export const sorted = (facts: Iterable<string>): string[] => [...new Set(facts)].sort();

/** The released facts that no longer hold. */
export function lostFacts(released: readonly string[], today: readonly string[]): string[] {
  const holding = new Set(today);
  const widened = (fact: string) => fact.replace(/ accepts .*/, ' accepts anything');
  return released.filter((fact) => !holding.has(fact) && !holding.has(widened(fact)));
}
