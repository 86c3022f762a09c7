// RFC 6241 6: paths as the one kind of filter that every server has.
import type { PathPattern } from '../../../yang/data/path.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { textOf } from '../../../yang/types/value.js';
import { XmlPrinter } from '../../../yang/xml/write.js';

type Step = PathPattern[number];

/** It may select more than the paths name. Undefined if one of them names everything. */
export function subtreeFilter(schema: Schema, paths: readonly PathPattern[]): string | undefined {
  if (paths.some(({ length }) => length === 0)) return undefined;
  const printer = new XmlPrinter(schema, {});
  printLevel(printer, paths);
  return printer.text;
}

function printLevel(printer: XmlPrinter, paths: readonly PathPattern[]): void {
  const groups = new Map<string, PathPattern[]>();
  for (const path of paths) {
    const { node, keys } = path[0] as Step;
    const name = JSON.stringify([
      node.module.name,
      node.name,
      keys?.map((key) => [key !== undefined, key]),
    ]);
    groups.set(name, [...(groups.get(name) ?? []), path]);
  }
  for (const group of groups.values()) {
    const { node, keys = [] } = group[0]?.[0] as Step;
    const isWhole = group.some(({ length }) => length === 1);
    printer.openElement(node.name, node.module.namespace);
    for (const [index, key] of node.kind === 'list' ? node.keys.entries() : []) {
      const value = keys[index];
      // RFC 6241 6.2.5: a content match ignores white space at its ends, and cannot be empty.
      const canMatch = value !== undefined && /^\S(.*\S)?$/s.test(textOf(value));
      if (canMatch) printer.value(key, value);
      // Not every server sends the keys unasked.
      else if (!isWhole) printer.element(key.name, key.module.namespace, '', '');
    }
    const below = isWhole ? [] : group.map((path) => path.slice(1));
    const others = below.filter(([step]) => !(step?.node.kind === 'leaf' && step.node.isKey));
    printLevel(printer, others);
    printer.closeElement(node.name);
  }
}
