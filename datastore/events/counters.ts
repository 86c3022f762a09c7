// RFC 8641 3.10: counters change too often to cause updates.
import type { DataSchema } from '../../yang/schema/schema.js';
import type { Selector } from '../filters/filter.js';
import { isKey } from '../filters/reshape.js';

const COUNTERS = ['counter32', 'counter64', 'timeticks'];

const hasType = (node: DataSchema, names: readonly string[]) =>
  node.kind === 'leaf' &&
  !node.config &&
  names.some((name) => node.type.typedefs.includes(`ietf-yang-types:${name}`));

export const isCounter = (node: DataSchema) => hasType(node, COUNTERS);

/** Whether it selects counters and, beside keys and the times that they count from, nothing else. */
export function selectsOnlyCounters(demand: readonly Selector[]): boolean {
  const leaves = leavesOf(demand).filter((node) => !isKey(node));
  return (
    leaves.some(isCounter) && leaves.every((node) => hasType(node, [...COUNTERS, 'date-and-time']))
  );
}

const leavesOf = (selectors: readonly Selector[]): DataSchema[] =>
  selectors.flatMap(({ node, children }) =>
    'dataChildren' in node
      ? leavesOf(children ?? node.dataChildren.map((child) => ({ node: child })))
      : [node],
  );
