import type { Annotations, AnyContent, Branch, Entries, Entry } from '../data/tree.js';
import type { EntryKey } from '../data/entry-key.js';
import type { AnySchema, DataSchema, LeafListSchema, LeafSchema } from '../schema/schema.js';
import type { Value } from '../types/value.js';

/** In characters: what an SSH channel or a socket takes at once. */
const PIECE_SIZE = 64 * 1024;

/** Appends the text of each node to `text`, in one encoding. */
export interface Printer {
  text: string;
  /** A container, a list entry, or an anydata node that holds a tree. */
  open(node: DataSchema, annotations: Annotations | undefined): void;
  close(node: DataSchema): void;
  openEntries(node: DataSchema): void;
  closeEntries(entries: Entries, parent: Branch): void;
  value(node: LeafSchema | LeafListSchema, value: Value, annotations?: Annotations): void;
  any(node: AnySchema, content: AnyContent, annotations?: Annotations): void;
}

interface Frame {
  readonly branch: Branch;
  readonly node: DataSchema | undefined;
  slot: number;
  /** Set while the child at `slot` is a list that is being printed. */
  entries: Iterator<[EntryKey, Entry]> | undefined;
}

/**
 * Prints the children of `top`, giving each piece as it fills; the rest stays in `printer.text`.
 * It keeps its own stack, since nested generators cost more than the printing does.
 */
export function* printChildren(top: Branch, printer: Printer): Generator<string, void> {
  const stack: Frame[] = [{ branch: top, node: undefined, slot: 0, entries: undefined }];
  while (stack.length > 0) {
    fillPiece(stack, printer);
    if (printer.text.length < PIECE_SIZE) continue;
    yield printer.text;
    printer.text = '';
  }
}

function fillPiece(stack: Frame[], printer: Printer): void {
  while (stack.length > 0 && printer.text.length < PIECE_SIZE) {
    const frame = stack[stack.length - 1] as Frame;
    const { branch, slot } = frame;
    if (slot === branch.slots.length) {
      stack.pop();
      if (frame.node) printer.close(frame.node);
      continue;
    }
    const child = branch.slots[slot];
    const node = branch.schema.dataChildren[slot] as DataSchema;
    if (child === undefined) {
      frame.slot++;
    } else if (node.kind === 'list' || node.kind === 'leaf-list') {
      if (!frame.entries) printer.openEntries(node);
      const next = (frame.entries ??= (child as Entries).entries()[Symbol.iterator]()).next();
      if (next.done) {
        printer.closeEntries(child as Entries, branch);
        frame.entries = undefined;
        frame.slot++;
      } else if (node.kind === 'list') {
        enter(stack, printer, node, next.value[1] as Branch);
      } else {
        printer.value(node, next.value[1] as Value, branch.annotationsOf(node, next.value[0]));
      }
    } else {
      frame.slot++;
      if (node.kind === 'leaf') printer.value(node, child as Value, branch.annotationsOf(node));
      else if (node.kind === 'container') enter(stack, printer, node, child as Branch);
      else printAny(stack, printer, node, child as AnyContent, branch.annotationsOf(node));
    }
  }
}

function enter(
  stack: Frame[],
  printer: Printer,
  node: DataSchema,
  branch: Branch,
  annotations = branch.annotationsOf(),
): void {
  printer.open(node, annotations);
  stack.push({ branch, node, slot: 0, entries: undefined });
}

function printAny(
  stack: Frame[],
  printer: Printer,
  node: AnySchema,
  content: AnyContent,
  annotations: Annotations | undefined,
): void {
  const { source } = content;
  if (source.encoding === 'tree') enter(stack, printer, node, source.tree, annotations);
  else printer.any(node, content, annotations);
}

export const joinPieces = (pieces: Iterable<string>): string => [...pieces].join('');
