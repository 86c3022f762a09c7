import { printChildren } from '../codec/print.js';
import type { PathStep } from '../data/path.js';
import type { Edit } from '../edit/edit.js';
import { JsonPrinter } from '../json/write.js';
import type { Schema } from '../schema/schema.js';
import { escapeText } from '../xml/escape.js';
import { XmlPrinter } from '../xml/write.js';
import { patchTargetOf } from './api-path.js';
import { YANG_PATCH } from './patch-envelope.js';
import { type EncodeOptions, parentOf } from './resource.js';

export interface PatchToWrite {
  readonly patchId: string;
  readonly comment?: string;
  /** Their ids default to `edit1`, `edit2` and so on. */
  readonly edits: Iterable<Edit & { readonly editId?: string }>;
}

/** A YANG Patch (RFC 8072) for the datastore resource, in pieces. */
export function writeYangPatch(
  schema: Schema,
  patch: PatchToWrite,
  options: EncodeOptions,
): Generator<string, void> {
  return (options.encoding === 'xml' ? writeAsXml : writeAsJson)(schema, patch, options);
}

type Leaves = Record<string, string | undefined>;

function* describe({ edits }: PatchToWrite) {
  let count = 0;
  for (const {
    editId = `edit${count + 1}`,
    operation,
    path,
    placement,
    content,
    annotations,
  } of edits) {
    count++;
    const step = path.at(-1) as PathStep;
    const leaves: Leaves = {
      'edit-id': editId,
      operation: operation === 'create' && placement ? 'insert' : operation,
      ...patchTargetOf(path, placement),
    };
    yield {
      leaves,
      value: content === undefined ? undefined : parentOf(step, content, annotations),
    };
  }
}

function* writeAsXml(schema: Schema, patch: PatchToWrite, options: EncodeOptions) {
  const printer = new XmlPrinter(schema, options);
  const { namespace } = YANG_PATCH;
  const print = (leaves: Leaves) => {
    for (const [name, text] of Object.entries(leaves)) {
      if (text !== undefined) printer.element(name, namespace, '', escapeText(text));
    }
  };
  printer.openElement(YANG_PATCH.name, namespace);
  print({ 'patch-id': patch.patchId, comment: patch.comment });
  for (const { leaves, value } of describe(patch)) {
    printer.openElement('edit', namespace);
    print(leaves);
    if (value) {
      printer.openElement('value', namespace);
      yield* printChildren(value, printer);
      printer.closeElement('value');
    }
    printer.closeElement('edit');
  }
  printer.closeElement(YANG_PATCH.name);
  yield printer.text;
}

function* writeAsJson(schema: Schema, patch: PatchToWrite, { pretty = false }: EncodeOptions) {
  const printer = new JsonPrinter(schema, pretty);
  const print = (leaves: Leaves) => {
    for (const [name, text] of Object.entries(leaves)) {
      if (text !== undefined) printer.item(name, JSON.stringify(text));
    }
  };
  printer.begin(undefined, '{');
  printer.begin(`${YANG_PATCH.module}:${YANG_PATCH.name}`, '{');
  print({ 'patch-id': patch.patchId, comment: patch.comment });
  printer.begin('edit', '[');
  for (const { leaves, value } of describe(patch)) {
    printer.begin(undefined, '{');
    print(leaves);
    if (value) {
      printer.begin('value', '{');
      yield* printChildren(value, printer);
      printer.end('}');
    }
    printer.end('}');
  }
  for (const bracket of [']', '}', '}'] as const) printer.end(bracket);
  yield printer.text + (pretty ? '\n' : '');
}
