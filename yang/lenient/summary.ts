import type { Relaxation } from '../syntax/relaxation.js';

/** What was done with one, and with several. */
const OUTCOMES: Record<Relaxation['kind'], readonly [string, string]> = {
  module: ['module left out', 'modules left out'],
  constraint: ['constraint waived', 'constraints waived'],
  reference: ['leafref that needs no target', 'leafrefs that need no target'],
  demand: ['demand not made of empty data', 'demands not made of empty data'],
  anchor: ['pattern read as anchored', 'patterns read as anchored'],
  statement: ['faulty statement borne', 'faulty statements borne'],
};

/** Such as "1 module left out, 3 constraints waived". Empty if there is nothing. */
export function summaryOf(relaxations: readonly Relaxation[]): string {
  return Object.entries(OUTCOMES)
    .flatMap(([kind, [one, several]]) => {
      const { length } = relaxations.filter((each) => each.kind === kind);
      return length === 0 ? [] : `${length} ${length === 1 ? one : several}`;
    })
    .join(', ');
}
