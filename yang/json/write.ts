import { xmlToJson } from '../codec/convert-any.js';
import { printChildren, type Printer } from '../codec/print.js';
import type { Annotations, AnyContent, Branch, Entries } from '../data/tree.js';
import type {
  AnySchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  Module,
  Schema,
} from '../schema/schema.js';
import type { Value } from '../types/value.js';
import type { JsonCursor } from './cursor.js';
import { JsonText } from './text-cursor.js';

export interface JsonWriteOptions {
  /** Puts each member on a line of its own, indented by two spaces a level. */
  readonly pretty?: boolean;
  /** Writes `{"module:name": {…}}`, and leaves out that module's name on the children. */
  readonly wrapper?: { readonly name: string; readonly module: string };
}

/** The children of `branch` as one object, in pieces of about 64 KB. Each names its module. */
export function* writeJson(
  schema: Schema,
  branch: Branch,
  { pretty = false, wrapper }: JsonWriteOptions = {},
): Generator<string, void> {
  const printer = new JsonPrinter(schema, pretty);
  printer.begin(undefined, '{');
  if (wrapper) {
    const inherited = branch.schema.kind === 'root' ? undefined : branch.schema.module;
    const module = inherited?.name === wrapper.module ? inherited : undefined;
    printer.begin(`${wrapper.module}:${wrapper.name}`, '{', module);
  }
  yield* printChildren(branch, printer);
  if (wrapper) printer.end('}');
  printer.end('}');
  yield printer.text + (pretty ? '\n' : '');
}

// eslint-disable-next-line no-control-regex -- RFC 8259 7
const NEEDS_ESCAPE = /["\\\x00-\x1f\ud800-\udfff]/;

function formatValue(value: Value): string {
  if (typeof value !== 'string') return value === null ? '[null]' : String(value);
  return NEEDS_ESCAPE.test(value) ? JSON.stringify(value) : `"${value}"`;
}

export class JsonPrinter implements Printer {
  text = '';
  private readonly modules: (Module | undefined)[] = [];
  /** The module that a bare member name is in. */
  private module: Module | undefined;
  private isFirst = true;
  /** The line break and indentation before an item. */
  private margin = '';
  private readonly colon: string;

  constructor(
    private readonly schema: Schema,
    private readonly pretty: boolean,
  ) {
    this.colon = pretty ? '": ' : '":';
  }

  /** Starts an object or an array: a member, or without a name an item. */
  begin(name: string | undefined, bracket: '{' | '[', module?: Module): void {
    this.item(name, bracket);
    this.isFirst = true;
    this.modules.push(this.module);
    this.module = module;
    if (this.pretty) this.margin = `${this.margin || '\n'}  `;
  }

  end(bracket: '}' | ']'): void {
    this.margin = this.margin.slice(0, -2);
    this.text += this.isFirst ? bracket : this.margin + bracket;
    this.isFirst = false;
    this.module = this.modules.pop();
  }

  /** A member or an item whose value is ready-made JSON. `name` is written as it is. */
  item(name: string | undefined, json: string): void {
    const start = this.isFirst ? this.margin : `,${this.margin}`;
    this.text += name === undefined ? start + json : `${start}"${name}${this.colon}${json}`;
    this.isFirst = false;
  }

  open(node: DataSchema, annotations: Annotations | undefined): void {
    const holdsOwnNodes = node.kind === 'container' || node.kind === 'list';
    const name = node.kind === 'list' ? undefined : this.nameOf(node);
    if (node.kind === 'anyxml' && annotations) this.metadata(`@${name}`, annotations);
    this.begin(name, '{', holdsOwnNodes ? node.module : undefined);
    if (node.kind !== 'anyxml' && annotations) this.metadata('@', annotations);
  }

  close(): void {
    this.end('}');
  }

  openEntries(node: DataSchema): void {
    this.begin(this.nameOf(node), '[');
  }

  closeEntries(entries: Entries, parent: Branch): void {
    this.end(']');
    const { schema: node } = entries;
    if (!parent.annotations || node.kind === 'list') return;
    const all = Array.from(entries.entries(), ([key]) => parent.annotationsOf(node, key));
    const last = all.findLastIndex((annotations) => annotations);
    if (last < 0) return;
    // A page is marked on its first entry, and the draft leaves out the nulls (RFC 7952 5.2.4).
    if ([...(all[0]?.keys() ?? [])].some((name) => name.startsWith('ietf-list-pagination:'))) {
      all.length = last + 1;
    }
    this.begin(`@${this.nameOf(node)}`, '[');
    for (const annotations of all) {
      if (annotations) this.metadata(undefined, annotations);
      else this.item(undefined, 'null');
    }
    this.end(']');
  }

  value(node: LeafSchema | LeafListSchema, value: Value, annotations?: Annotations): void {
    if (node.kind === 'leaf-list') return this.item(undefined, formatValue(value));
    const name = this.nameOf(node);
    this.item(name, formatValue(value));
    if (annotations) this.metadata(`@${name}`, annotations);
  }

  any(node: AnySchema, { source }: AnyContent, annotations?: Annotations): void {
    if (source.encoding === 'tree') return;
    const json =
      source.encoding === 'json'
        ? source.text
        : (xmlToJson(this.schema, node, source.text) ?? JSON.stringify({ '@xml': source.text }));
    const name = this.nameOf(node);
    const isAnydata = node.kind === 'anydata' && json.startsWith('{');
    const copy = (cursor: JsonCursor) =>
      this.copy(name, cursor, isAnydata ? annotations : undefined);
    JsonText.read(json, copy, { maxDepth: Infinity });
    if (annotations && !isAnydata) this.metadata(`@${name}`, annotations);
  }

  nameOf({ name, module }: Pick<DataSchema, 'name' | 'module'>): string {
    return module === this.module ? name : `${module.name}:${name}`;
  }

  private copy(name: string | undefined, cursor: JsonCursor, annotations?: Annotations): void {
    const kind = cursor.kind();
    if (kind === 'scalar') return this.item(name, cursor.text());
    this.begin(name, kind === 'array' ? '[' : '{');
    if (annotations) this.metadata('@', annotations);
    if (kind === 'array') cursor.items(() => this.copy(undefined, cursor));
    else cursor.members((member) => this.copy(JSON.stringify(member).slice(1, -1), cursor));
    this.end(kind === 'array' ? ']' : '}');
  }

  private metadata(name: string | undefined, annotations: Annotations): void {
    this.begin(name, '{');
    for (const [annotation, value] of annotations) this.item(annotation, formatValue(value));
    this.end('}');
  }
}
