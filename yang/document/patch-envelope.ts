// The `yang-patch` container of RFC 8072, read without its module: a value can be decoded only once
// its target is known, and that may come after it.
import type { BranchBuilder } from '../codec/branch-builder.js';
import type { Place } from '../codec/decoding.js';
import { type ErrorTag, YangError } from '../error.js';
import type { JsonCursor } from '../json/cursor.js';
import { readObject } from '../json/decode.js';
import { JsonText } from '../json/text-cursor.js';
import { closestName, didYouMean } from '../suggest.js';
import { illegalCharacterIn } from '../types/characters.js';
import { DataSink } from '../xml/data-sink.js';
import { parseXml, replay, type XmlElement } from '../xml/element.js';
import { refuseWrapper, type Wrapper } from './feed.js';
import type { BodyOptions } from './resource.js';

export const YANG_PATCH: Wrapper = {
  name: 'yang-patch',
  module: 'ietf-yang-patch',
  namespace: 'urn:ietf:params:xml:ns:yang:ietf-yang-patch',
};

const MEMBERS = {
  'yang-patch': ['patch-id', 'comment', 'edit'],
  edit: ['edit-id', 'operation', 'target', 'point', 'where', 'value'],
};

const KEPT = ['patch-id', 'comment'];
const LONGEST_KEPT = 65_536;

/** The patch itself, or one of its edits. */
export class Envelope {
  readonly leaves = new Map<string, string>();
  readonly edits: Envelope[] = [];
  value: ((builder: BranchBuilder) => void) | undefined;

  constructor(
    private readonly name: keyof typeof MEMBERS,
    private readonly place: Place,
    private readonly file: string | undefined,
  ) {}

  static read(text: string, options: BodyOptions): Envelope {
    if (options.encoding === 'json') {
      return JsonText.read(text, (cursor) => readJsonPatch(cursor, options.file), options);
    }
    const root = parseXml(text, options);
    if (root.name !== YANG_PATCH.name || root.namespace !== YANG_PATCH.namespace) {
      refuseWrapper('xml', YANG_PATCH, root.name);
    }
    return new Envelope('yang-patch', root, options.file).readXml(root);
  }

  get position() {
    const { place, file } = this;
    return place && { file, line: place.line, column: place.column };
  }

  required(name: string): string {
    return (
      this.leaves.get(name) ??
      this.refuse('missing-element', name, `"${this.name}" needs "${name}".`)
    );
  }

  refuse(tag: ErrorTag, badElement: string, message: string): never {
    throw new YangError({ tag, message, position: this.position, info: { badElement } });
  }

  readJson(cursor: JsonCursor): this {
    if (cursor.kind() !== 'object')
      this.refuse('invalid-value', this.name, `"${this.name}" takes an object.`);
    cursor.members((written) => {
      const name = this.admit(written.replace(`${YANG_PATCH.module}:`, ''));
      if (name === 'value') {
        const value = cursor.fork();
        this.value = (builder) => readObject(value, builder);
        cursor.skip();
      } else if (name === 'edit') {
        if (cursor.kind() !== 'array') this.refuse('invalid-value', name, '"edit" takes an array.');
        cursor.items(() =>
          this.edits.push(new Envelope(name, cursor.place(), this.file).readJson(cursor)),
        );
      } else {
        const text = cursor.kind() === 'scalar' && cursor.scalar();
        if (typeof text !== 'string')
          this.refuse('invalid-value', name, `"${name}" takes a string.`);
        this.setLeaf(name, text);
      }
    });
    return this;
  }

  private readXml(element: XmlElement): this {
    for (const child of element.children) {
      const isOwn = child.namespace === YANG_PATCH.namespace;
      const name = this.admit(isOwn ? child.name : `{${child.namespace}}${child.name}`);
      if (name === 'edit') this.edits.push(new Envelope(name, child, this.file).readXml(child));
      else if (name === 'value')
        this.value = (builder) => replay(child.content, new DataSink(builder));
      else this.setLeaf(name, child.text);
    }
    return this;
  }

  /** These are strings of YANG too, and the history keeps the id and the comment. */
  private setLeaf(name: string, text: string): void {
    const character = illegalCharacterIn(text);
    if (character) {
      const message = `"${name}" contains ${character}, which no string may (RFC 7950 9.4).`;
      this.refuse('invalid-value', name, message);
    }
    if (KEPT.includes(name) && text.length > LONGEST_KEPT) {
      this.refuse('invalid-value', name, `"${name}" has more than ${LONGEST_KEPT} characters.`);
    }
    this.leaves.set(name, text);
  }

  private admit(name: string): string {
    if (this.leaves.has(name) || (name === 'value' && this.value)) {
      this.refuse('bad-element', name, `"${name}" is given twice in "${this.name}".`);
    }
    if (MEMBERS[this.name].includes(name)) return name;
    const advice = didYouMean(closestName(name, MEMBERS[this.name]));
    return this.refuse(
      'unknown-element',
      name,
      `There is no node "${name}" in "${this.name}".${advice}`,
    );
  }
}

function readJsonPatch(cursor: JsonCursor, file: string | undefined): Envelope {
  const patch = new Envelope('yang-patch', cursor.place(), file);
  if (cursor.kind() !== 'object') refuseWrapper('json', YANG_PATCH, cursor.text().slice(0, 20));
  cursor.members((name) => {
    if (name !== `${YANG_PATCH.module}:${YANG_PATCH.name}`) refuseWrapper('json', YANG_PATCH, name);
    patch.readJson(cursor);
  });
  return patch;
}
