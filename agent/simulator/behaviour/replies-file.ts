import { isProtocols } from '../../../datastore/tree/protocol-data.js';
import { BranchBuilder } from '../../../yang/codec/branch-builder.js';
import { Decoding, type Place } from '../../../yang/codec/decoding.js';
import type { DataPath } from '../../../yang/data/path.js';
import { parseOperationPath } from '../../../yang/document/api-path.js';
import type { SourceFile } from '../../../yang/document/source-file.js';
import { YangError } from '../../../yang/error.js';
import type { JsonCursor } from '../../../yang/json/cursor.js';
import { readObject } from '../../../yang/json/decode.js';
import { JsonText } from '../../../yang/json/text-cursor.js';
import type { OperationSchema, Schema } from '../../../yang/schema/schema.js';
import { DataSink } from '../../../yang/xml/data-sink.js';
import { readXml } from '../../../yang/xml/reader.js';
import { IGNORE, type XmlSink, type XmlTag } from '../../../yang/xml/sink.js';
import type { Reply } from './replies.js';
import { checkSettings, diagnosticOf, ERROR_RULES, refuse } from './settings.js';

/** Names and values are checked, constraints are not. Throws a YangError. */
export function readReplies(schema: Schema, { text, encoding, file, origin }: SourceFile): Reply[] {
  const reader = new RepliesReader(new Decoding(schema, { file, origin }));
  if (encoding === 'xml') readXml(text, reader.xmlDocument(), { file, origin });
  else JsonText.read(text, (cursor) => reader.jsonDocument(cursor), { file, origin });
  reader.decoding.throwIfFailed();
  return reader.replies;
}

const PARTS = 'A reply has an "input" to match if it needs one, and an "output" or an "error"';

class RepliesReader {
  readonly replies: Reply[] = [];

  constructor(readonly decoding: Decoding) {}

  /** `{OPERATION: OUTPUT}`, or `{OPERATION: [{input, output, error}, …]}`. */
  jsonDocument(cursor: JsonCursor): void {
    this.expectObject(cursor, 'Replies are an object: {"module:rpc": {"leaf": "value"}}.');
    cursor.members((operation, place) => {
      const path = this.pathOf(operation, place);
      if (cursor.kind() !== 'array') return this.jsonPart(cursor, this.add(path), 'output', place);
      cursor.items(() => {
        const reply = this.add(path);
        this.expectObject(cursor, `${PARTS}, in an object.`);
        cursor.members((name, at) => this.jsonPart(cursor, reply, name, at));
      });
    });
  }

  /** `<replies><reply operation="…"><input/><output/><error/></reply>…</replies>`. */
  xmlDocument(): XmlSink {
    const within = (name: string, open: XmlSink['open']): XmlSink => ({
      open: (tag) =>
        this.at(tag, () => (tag.name === name ? open(tag) : refuse(`Expected <${name}>.`))),
    });
    return within('replies', () =>
      within('reply', (tag) => {
        const operation = attributesOf(tag).operation ?? refuse('<reply> needs an "operation".');
        const reply = this.add(this.pathOf(operation, tag));
        return { open: (part) => this.xmlPart(part, reply) };
      }),
    );
  }

  private jsonPart(cursor: JsonCursor, reply: Reply, name: string, place: Place): void {
    const part = this.partOf(reply, name, place);
    if (part === 'error') return this.setError(reply, JSON.parse(cursor.text()), place);
    const builder = this.builderOf(reply, part, place);
    readObject(cursor, builder);
    reply[part] = builder.build();
  }

  private xmlPart(tag: XmlTag, reply: Reply): XmlSink {
    const part = this.partOf(reply, tag.name, tag);
    if (part === 'error') {
      this.setError(reply, attributesOf(tag), tag);
      return IGNORE;
    }
    const builder = this.builderOf(reply, part, tag);
    const sink = new DataSink(builder);
    return {
      open: (child) => sink.open(child),
      text: (text) => sink.text(text),
      close: () => void (reply[part] = builder.build()),
    };
  }

  private partOf(reply: Reply, name: string, place: Place) {
    return this.at(place, () => {
      if (name === 'input' && !reply.input) return name;
      if ((name === 'output' || name === 'error') && !reply.output && !reply.error) return name;
      return refuse(`${PARTS}: "${name}" has no place here.`);
    });
  }

  private builderOf({ path }: Reply, part: 'input' | 'output', place: Place): BranchBuilder {
    const operation = path.at(-1)?.node as OperationSchema;
    return new BranchBuilder(this.decoding, operation[part], path, place);
  }

  private setError(reply: Reply, error: unknown, place: Place): void {
    this.at(place, () => checkSettings(error, ERROR_RULES));
    reply.error = diagnosticOf(error as object);
  }

  private add(path: DataPath): Reply {
    const reply = { path };
    this.replies.push(reply);
    return reply;
  }

  private pathOf(text: string, place: Place): DataPath {
    return this.at(place, () => {
      const path = parseOperationPath(this.decoding.schema, text, { keysOptional: true });
      const { module, name } = path.at(-1)?.node as OperationSchema;
      return isProtocols(module.name) ? refuse(`The device answers "${name}" itself.`) : path;
    });
  }

  private expectObject(cursor: JsonCursor, message: string): void {
    if (cursor.kind() !== 'object') this.at(cursor.place(), () => refuse(message));
  }

  /** Gives the place in the file to a fault that has none. */
  private at<T>(place: Place, read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof YangError) || !place) throw error;
      const position = { file: this.decoding.options.file, line: place.line, column: place.column };
      throw new YangError({ position, ...error.diagnostics[0] });
    }
  }
}

const attributesOf = ({ attributes }: XmlTag): Partial<Record<string, string>> =>
  Object.fromEntries(attributes.map(({ name, value }) => [name, value]));
