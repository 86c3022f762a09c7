// RFC 5277 3.6, RFC 8639 2.2: a filter sees an event as a document whose top element is the
// notification, or the outermost node that it is tied to.
import { Branch, type Child } from '../../yang/data/tree.js';
import { entryKeyOf, type PathStep } from '../../yang/data/path.js';
import type { BranchSchema, DataSchema, Schema } from '../../yang/schema/schema.js';
import { EntryList } from '../filters/derived-entries.js';
import type { EventPredicate, Filter } from '../filters/filter.js';
import { treeForFilters } from '../filters/select.js';
import type { Notification } from './notification.js';

/** An event is small, and its filters run while a commit waits. */
const MOST_STEPS = 100_000;

/** Throws a YangError for an event on which the filter takes too many steps. */
export function eventTest(filter: Filter, schema: Schema): (event: Notification) => boolean {
  const predicates = new Map<BranchSchema, EventPredicate | undefined>();
  return (event) => {
    const document = documentOf(event, schema);
    const root = document.schema;
    if (!predicates.has(root)) predicates.set(root, filter.predicateFor?.(root, event.path.length));
    return predicates.get(root)?.(treeForFilters(schema, document, MOST_STEPS)) ?? false;
  };
}

const documentSchemas = new WeakMap<PathStep['node'], BranchSchema>();

function documentOf({ path, body }: Notification, schema: Schema): Branch {
  const { node } = path.at(-1) as PathStep;
  const root = documentSchemas.get(node) ?? leadingTo(schema.root, path);
  documentSchemas.set(node, root);

  const fill = (parent: BranchSchema, depth: number): Branch => {
    const step = path[depth];
    if (!step) return body;
    const next = parent.dataChildren.at(-1) as DataSchema & BranchSchema;
    const inner = fill(next, depth + 1);
    const child: Child | undefined =
      next.kind === 'list' ? new EntryList(next).add(entryKeyOf(step) ?? 1, inner) : inner;
    return new Branch(parent, [...(path[depth - 1]?.keys ?? []), child]);
  };
  return fill(root, 0);
}

/** A copy of `parent` whose only children are its keys and the way to the notification. */
function leadingTo(parent: BranchSchema, [step, ...rest]: readonly PathStep[]): BranchSchema {
  const copy = Object.create(parent) as BranchSchema;
  if (!step) return override(copy, { kind: 'container', presence: true, cases: [] });
  const keys = (parent.kind === 'list' ? parent.keys : []).map((key) =>
    override(Object.create(key) as DataSchema, { dataParent: copy }),
  );
  const next = leadingTo(step.node as BranchSchema, rest) as DataSchema;
  const dataChildren = [...keys, override(next, { slot: keys.length, dataParent: copy })];
  const dataChild = (module: string, name: string) =>
    dataChildren.find((child) => child.module.name === module && child.name === name);
  return override(copy, { keys, dataChildren, dataChild });
}

function override<T extends object>(target: T, properties: object): T {
  return Object.defineProperties(target, Object.getOwnPropertyDescriptors(properties));
}
