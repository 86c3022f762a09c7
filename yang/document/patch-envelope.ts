// The `yang-patch` container of RFC 8072, read without its module: a value can be decoded only once
// its target is known, and that may come after it.
import type { BranchBuilder } from '../codec/branch-builder.js';
import type { Place } from '../codec/decoding.js';
import { type ErrorTag, YangError } from '../error.js';
import { readObjectInSlices, skipInSlices } from '../json/decode-in-slices.js';
import { JsonText } from '../json/text-cursor.js';
import { closestName, didYouMean } from '../suggest.js';
import { illegalCharacterIn } from '../types/characters.js';
import { DataSink } from '../xml/data-sink.js';
import { contentSink, replay, type XmlElement } from '../xml/element.js';
import { readXmlInSlices, refuseWrapper, type Wrapper } from './feed.js';
import type { BodyOptions } from './resource.js';
import { BYTES_PER_EDIT, BYTES_PER_XML_ELEMENT } from '../codec/costs.js';
import type { Work } from '../work.js';

export const YANG_PATCH: Wrapper = {
  name: 'yang-patch',
  module: 'ietf-yang-patch',
  namespace: 'urn:ietf:params:xml:ns:yang:ietf-yang-patch',
};

const MEMBERS = {
  'yang-patch': ['patch-id', 'comment', 'edit'],
  edit: ['edit-id', 'operation', 'target', 'point', 'where', 'value'],
};

const KEPT = ['patch-id', 'comment', 'edit-id'];
const LONGEST_KEPT = 65_536;

/** The patch itself, or one of its edits. */
export class Envelope {
  readonly leaves = new Map<string, string>();
  readonly edits: Envelope[] = [];
  value: ((builder: BranchBuilder) => Work<void>) | undefined;

  constructor(
    private readonly name: keyof typeof MEMBERS,
    private readonly place: Place,
    private readonly file: string | undefined,
  ) {}

  static *read(text: string, options: BodyOptions): Work<Envelope> {
    if (options.encoding === 'json') return yield* readJsonPatch(text, options);
    const root = yield* parseInSlices(text, options);
    if (root.name !== YANG_PATCH.name || root.namespace !== YANG_PATCH.namespace) {
      refuseWrapper('xml', YANG_PATCH, root.name);
    }
    return yield* new Envelope('yang-patch', root, options.file).readXml(root);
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

  *readJson(cursor: JsonText, options: BodyOptions): Work<this> {
    if (cursor.kind() !== 'object')
      this.refuse('invalid-value', this.name, `"${this.name}" takes an object.`);
    for (const [written] of cursor.eachMember()) {
      const name = this.admit(written.replace(`${YANG_PATCH.module}:`, ''));
      if (name === 'value') {
        const value = cursor.fork();
        this.value = (builder) => readObjectInSlices(value, builder);
        yield* skipInSlices(cursor);
      } else if (name === 'edit') {
        const isBare = options.bareEntries && cursor.kind() === 'object';
        if (!isBare && cursor.kind() !== 'array')
          this.refuse('invalid-value', name, '"edit" takes an array.');
        for (
          const items = isBare ? [cursor].values() : cursor.eachItem();
          !items.next().done;
          yield
        ) {
          options.meter?.charge(BYTES_PER_EDIT);
          const edit = new Envelope(name, cursor.place(), this.file);
          this.edits.push(yield* edit.readJson(cursor, options));
        }
      } else {
        const scalar = cursor.kind() === 'scalar' && cursor.scalar();
        const text =
          typeof scalar === 'number' && options.origin?.isYaml ? cursor.lastNumber : scalar;
        if (typeof text !== 'string')
          this.refuse('invalid-value', name, `"${name}" takes a string.`);
        this.setLeaf(name, text);
      }
    }
    return this;
  }

  private *readXml(element: XmlElement): Work<this> {
    for (const child of element.children) {
      const isOwn = child.namespace === YANG_PATCH.namespace;
      const name = this.admit(isOwn ? child.name : `{${child.namespace}}${child.name}`);
      if (name === 'edit')
        this.edits.push(yield* new Envelope(name, child, this.file).readXml(child));
      else if (name === 'value')
        this.value = (builder) => replay(child.content, new DataSink(builder));
      else this.setLeaf(name, child.text);
    }
    yield;
    return this;
  }

  /** These are strings of YANG too, and the history or the reply repeats the ids and the comment. */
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

function* readJsonPatch(text: string, options: BodyOptions): Work<Envelope> {
  const cursor = JsonText.open(text, options);
  const patch = new Envelope('yang-patch', cursor.place(), options.file);
  if (cursor.kind() !== 'object') {
    refuseWrapper('json', YANG_PATCH, cursor.isLarge ? '[' : cursor.text().slice(0, 20));
  }
  for (const [name] of cursor.eachMember()) {
    if (name !== `${YANG_PATCH.module}:${YANG_PATCH.name}`) refuseWrapper('json', YANG_PATCH, name);
    yield* patch.readJson(cursor, options);
  }
  cursor.end();
  return patch;
}

function* parseInSlices(text: string, options: BodyOptions): Work<XmlElement> {
  let root: XmlElement | undefined;
  const sink = contentSink(
    ([only]) => (root = only as XmlElement),
    ({ attributes }) =>
      options.meter?.charge(((1 + attributes.length) * BYTES_PER_XML_ELEMENT) / 2),
  );
  yield* readXmlInSlices(text, sink, options);
  return root as XmlElement;
}
