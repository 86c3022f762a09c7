import { INSERT, KEY, OPERATION, VALUE } from '../codec/annotations.js';
import { printChildren } from '../codec/print.js';
import { AnyContent, type Branch } from '../data/tree.js';
import { entryKeyOf, type PathStep, quoteLiteral } from '../data/path.js';
import type { Change } from '../edit/diff.js';
import type { Placement } from '../edit/edit.js';
import type {
  AnySchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  Schema,
} from '../schema/schema.js';
import type { Value } from '../types/value.js';
import { NETCONF_NAMESPACE, YANG_NAMESPACE } from '../xml/namespaces.js';
import { Prefixes } from '../xml/prefixes.js';
import { XmlPrinter } from '../xml/write.js';
import { printKeys } from './write-invocation.js';

/** One element of the edit. Changes below the same node share it, as servers expect. */
interface Level {
  readonly step: PathStep;
  readonly below: Levels;
  change?: Change;
}
type Levels = Map<string, Level>;

/** Declared once, on `<config>`. */
const COMMON = new Prefixes();
COMMON.of({ prefix: 'nc', namespace: NETCONF_NAMESPACE });
COMMON.of({ prefix: 'yang', namespace: YANG_NAMESPACE });

const OPERATIONS = { create: 'create', delete: 'delete', update: 'replace', move: 'merge' };

/** The `<config>` of an `<edit-config>` that makes the changes, under the default `merge`. */
export function* writeEditConfig(
  schema: Schema,
  changes: Iterable<Change>,
  options: { readonly pretty?: boolean } = {},
): Generator<string, void> {
  const printer = new XmlPrinter(schema, options);
  printer.openElement('config', NETCONF_NAMESPACE, COMMON.declarations);
  for (const level of (yield* nest(changes)).values()) yield* printLevel(schema, printer, level);
  printer.closeElement('config');
  yield printer.text;
}

/** Gives an empty piece now and then, where its caller may pause. */
function* nest(changes: Iterable<Change>): Generator<string, Levels> {
  const top: Levels = new Map();
  let count = 0;
  for (const change of changes) {
    if (++count % 1024 === 0) yield '';
    let levels = top;
    for (const step of change.path) {
      const name = `${(step.node as DataSchema).slot}/${entryKeyOf(step)}`;
      const level: Level = levels.get(name) ?? { step, below: new Map() };
      if (step === change.path.at(-1)) {
        // An entry that moves goes after those that were placed before it.
        levels.delete(name);
        level.change = change;
      }
      levels.set(name, level);
      levels = level.below;
    }
  }
  return top;
}

function* printLevel(
  schema: Schema,
  printer: XmlPrinter,
  { step, below, change }: Level,
): Generator<string, void> {
  const node = step.node as DataSchema;
  const prefixes = new Prefixes(COMMON);
  const attributes = new Map<string, Value>(change && [[OPERATION, OPERATIONS[change.kind]]]);
  if (change?.placement) place(schema, node, change.placement, attributes, prefixes);

  if (node.kind === 'leaf' || node.kind === 'leaf-list') {
    // Not every server takes an empty element for a leaf that is deleted.
    const value = change?.kind === 'delete' ? change.before : change?.after;
    return printer.value(node, value as Value, attributes, prefixes);
  }
  const content = change?.kind === 'move' ? undefined : change?.after;
  const source = content instanceof AnyContent ? content.source : undefined;
  if (source && source.encoding !== 'tree') {
    return printer.any(node as AnySchema, content as AnyContent, attributes);
  }
  printer.openElement(node.name, node.module.namespace, printer.attributes(attributes, prefixes));
  if (content === undefined) printKeys(printer, step);
  else yield* printChildren(source?.tree ?? (content as Branch), printer);
  for (const level of below.values()) yield* printLevel(schema, printer, level);
  printer.close(node);
}

/** RFC 7950 7.7.9, 7.8.6. */
function place(
  schema: Schema,
  node: DataSchema,
  placement: Placement,
  attributes: Map<string, Value>,
  prefixes: Prefixes,
): void {
  attributes.set(INSERT, placement.where);
  if (!('point' in placement)) return;
  const text = (leaf: LeafSchema | LeafListSchema, index: number) =>
    leaf.type.format(placement.point[index] ?? null, prefixes.of, schema);
  if (node.kind === 'leaf-list') attributes.set(VALUE, text(node, 0));
  if (node.kind !== 'list') return;
  const predicates = node.keys.map(
    (key, index) => `[${prefixes.of(key.module)}:${key.name}=${quoteLiteral(text(key, index))}]`,
  );
  attributes.set(KEY, predicates.join(''));
}
