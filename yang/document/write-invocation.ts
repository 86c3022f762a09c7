import type { Invocation } from '../codec/invocation-builder.js';
import { printChildren, type Printer } from '../codec/print.js';
import type { DataPath, PathStep } from '../data/path.js';
import { JsonPrinter } from '../json/write.js';
import type { DataSchema, Schema } from '../schema/schema.js';
import { XmlPrinter } from '../xml/write.js';
import type { EncodeOptions } from './resource.js';

/**
 * A notification or an operation under its own name, inside the containers and entries that lead to
 * it (RFC 7950 7.15.2, 7.16.2), and without an envelope. In JSON it is an object with one member.
 */
export function* writeInvocation(
  schema: Schema,
  { path, body }: Invocation,
  options: EncodeOptions,
): Generator<string, void> {
  const { node } = path.at(-1) as PathStep;
  const ancestors = path.slice(0, -1);
  if (options.encoding === 'xml') {
    const printer = new XmlPrinter(schema, options);
    for (const step of ancestors) openStep(printer, step);
    printer.openElement(node.name, node.module.namespace);
    yield* printChildren(body, printer);
    for (const step of path.toReversed()) printer.closeElement(step.node.name);
    yield printer.text;
    return;
  }
  const printer = new JsonPrinter(schema, options.pretty ?? false);
  printer.begin(undefined, '{');
  for (const step of ancestors) openStep(printer, step);
  printer.begin(printer.nameOf(node), '{', node.module);
  yield* printChildren(body, printer);
  closeObjects(printer, path);
  yield printer.text + (options.pretty ? '\n' : '');
}

function openStep(printer: Printer, step: PathStep): void {
  const node = step.node as DataSchema;
  if (node.kind === 'list') printer.openEntries(node);
  printer.open(node, undefined);
  printKeys(printer, step);
}

export function printKeys(printer: Printer, { node, keys = [] }: PathStep): void {
  if (node.kind === 'list') node.keys.forEach((key, at) => printer.value(key, keys[at] ?? null));
}

function closeObjects(printer: JsonPrinter, path: DataPath): void {
  for (const { node } of path.toReversed()) {
    printer.end('}');
    if (node.kind === 'list') printer.end(']');
  }
  printer.end('}');
}
