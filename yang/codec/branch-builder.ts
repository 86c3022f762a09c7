import {
  type Annotations,
  annotationTarget,
  type AnyContent,
  Branch,
  type Child,
  emptySlots,
  type Entry,
  type Instance,
  unlessVacant,
} from '../data/tree.js';
import { EntriesBuilder } from '../data/entries-builder.js';
import type { EntryKey } from '../data/entry-key.js';
import type { DataPath, PathStep } from '../data/path.js';
import type {
  AnySchema,
  BranchSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  NotificationSchema,
  ParametersSchema,
  RootSchema,
  ValueContext,
} from '../schema/schema.js';
import { Rejection } from '../types/rejection.js';
import { textOf, type Value } from '../types/value.js';
import { DEFAULT_ANNOTATION, parseAnnotation, type RawAnnotation } from './annotations.js';
import type { Decoding, Fault, Place } from './decoding.js';
import { moduleOf, unknownNode, type WrittenName } from './unknown-node.js';
import {
  BYTES_PER_ANNOTATION,
  BYTES_PER_LEAF_LIST_ENTRY,
  bytesOfBranch,
  chargeValue,
} from './costs.js';
import { isRefusal } from '../error.js';
import type { Work } from '../work.js';

export type InnerSchema = Exclude<BranchSchema, RootSchema>;
export type Member = DataSchema | ParametersSchema | NotificationSchema;
export type RawAnnotations = readonly RawAnnotation[] | undefined;

/**
 * Builds one branch in place from what a decoder reads, and holds the rules that are the same in
 * every encoding: values, keys, duplicates, state in configuration, annotations.
 */
export class BranchBuilder {
  protected readonly slots: (Child | undefined)[];
  private lists: (EntriesBuilder | undefined)[] | undefined;
  private annotations: Map<string, Annotations> | undefined;
  private readonly places: Map<string, Place> | undefined;
  private hasVacantChild = false;
  private hasBadKey = false;
  /** At any depth below. */
  private entryCount = 0;
  /** Among the entries of a list without keys. */
  private position: number | undefined;

  /** The outermost builder has no parent, but the path of the branch that it builds. */
  constructor(
    readonly decoding: Decoding,
    readonly schema: BranchSchema,
    protected readonly origin: BranchBuilder | DataPath = [],
    readonly place?: Place,
  ) {
    this.slots = emptySlots(schema);
    this.places = decoding.places && new Map([[annotationTarget(), place]]);
  }

  get path(): DataPath {
    const { origin, schema } = this;
    if (!(origin instanceof BranchBuilder)) return origin;
    return [...origin.path, this.step(schema as InnerSchema)];
  }

  /** The child of that name. If there is none that may stand here, says so. */
  find(written: WrittenName, place: Place): Member | undefined {
    const { decoding, schema } = this;
    const module = moduleOf(decoding.schema, written);
    const node = module && schema.dataChild(module.name, written.name);
    if (node) return this.admits(node, place) ? node : undefined;
    if (decoding.isFull) return undefined;
    this.report(unknownNode(decoding.schema, schema, this.candidates(), written), place);
    return undefined;
  }

  admits(node: DataSchema, place: Place): boolean {
    if (node.config || !this.decoding.options.configOnly) return true;
    const message = `"${node.name}" is state data (config false), and this is read as configuration.`;
    this.report({ tag: 'invalid-value', message, info: { badElement: node.name } }, place, node);
    return false;
  }

  /** Starts a container or a list entry, which its `close` adds here. */
  open(node: InnerSchema, place: Place, raw: RawAnnotations): BranchBuilder {
    this.decoding.charge(bytesOfBranch(node));
    const child = this.builderFor(node, place);
    if (node.kind === 'list' && node.keys.length === 0) {
      child.position = (this.lists?.[node.slot]?.size ?? 0) + 1;
    }
    if (raw) child.annotateSelf(raw);
    return child;
  }

  /** Adds a leaf, or one entry of a leaf-list. */
  value(
    node: LeafSchema | LeafListSchema,
    input: Value,
    context: ValueContext,
    place: Place,
    raw: RawAnnotations,
  ): void {
    if (this.decoding.options.meter) chargeValue(this.decoding, node.type, input);
    const value = this.parse(node, input, context, place);
    if (value === undefined) return;
    if (node.kind === 'leaf-list') {
      this.entryCount++;
      this.decoding.charge(BYTES_PER_LEAF_LIST_ENTRY);
      this.decoding.sample(() => [...this.path, { node, keys: [value] }]);
    }
    const annotations = raw && this.parseAnnotations(raw, place, node);
    if (annotations?.get(DEFAULT_ANNOTATION) === true && this.decoding.options.configOnly) {
      if (this.isDefault(node, value, place)) this.addDefault(node, value, place);
    } else {
      this.add(node, value, place, annotations);
    }
  }

  any(node: AnySchema, content: AnyContent, place: Place, raw: RawAnnotations): void {
    this.add(node, content, place, raw && this.parseAnnotations(raw, place, node));
  }

  annotateSelf(raw: readonly RawAnnotation[]): void {
    this.annotate(annotationTarget(), this.parseAnnotations(raw, this.place));
  }

  /** Ends a builder that `open` made. */
  close(): void {
    const { origin, schema } = this;
    if (origin instanceof BranchBuilder && this.checkKeys()) {
      origin.entryCount += this.entryCount;
      if (schema.kind === 'list') this.countEntry(origin, schema.keys.length);
      origin.add(schema as InnerSchema, this.build(), this.place);
    }
  }

  /** Once all entries are added, does ahead of `build` what takes long for unsorted lists. */
  *buildListsInSlices(): Work<void> {
    for (const list of this.lists ?? []) {
      if (list) this.slots[list.schema.slot] = yield* list.buildInSlices();
    }
    this.lists = undefined;
  }

  build(): Branch {
    const { slots } = this;
    this.lists?.forEach((list, slot) => (slots[slot] = list?.build()));
    if (this.hasVacantChild) slots.forEach((child, slot) => (slots[slot] = unlessVacant(child)));
    const branch = new Branch(this.schema, slots, this.annotations);
    if (this.places) this.decoding.places?.set(branch, this.places);
    return branch;
  }

  /** Reports a fault of this branch, or of its child `node`. */
  report(fault: Fault, place: Place, node?: Member): void {
    if (node?.kind === 'leaf' && node.isKey) this.hasBadKey = true;
    this.decoding.report(fault, place, () => (node ? [...this.path, stepTo(node)] : this.path));
  }

  protected candidates(): readonly Pick<DataSchema, 'name' | 'module'>[] {
    return this.schema.dataChildren;
  }

  protected builderFor(node: InnerSchema, place: Place): BranchBuilder {
    return new BranchBuilder(this.decoding, node, this, place);
  }

  protected parse(
    node: LeafSchema | LeafListSchema,
    input: Value,
    context: ValueContext,
    place: Place,
  ): Value | undefined {
    let value;
    try {
      value = node.type.parse(input, context);
    } catch (error) {
      // A limit on work is for requests: what was stored has been checked.
      if (this.decoding.options.isStored && isRefusal(error)) return input;
      throw error;
    }
    if (!(value instanceof Rejection)) return value;
    if (value.isDangling && this.decoding.options.isStored) return input;
    const { message, details } = value;
    const info = { badElement: node.name };
    const fault = { tag: 'invalid-value', message, ...details, info } as const;
    this.report({ ...fault, value: textOf(input) }, place, node);
    return undefined;
  }

  protected add(node: Member, instance: Instance, place: Place, annotations?: Annotations): void {
    if (this.store(node as DataSchema, instance, place, annotations)) return;
    const keys = keysOf(node, instance);
    const message = keys
      ? `"${node.name}" has two entries for ${keys.map((key) => `"${textOf(key)}"`).join(', ')}.`
      : `"${node.name}" is given twice, and it is not a list.`;
    const fault = { tag: 'bad-element', message, info: { badElement: node.name } } as const;
    this.decoding.report(fault, place, () => [...this.path, { ...stepTo(node), keys }]);
  }

  /** RFC 6243 4.5.2: a value that is tagged as the default is not set. */
  protected addDefault(node: LeafSchema | LeafListSchema, value: Value, place: Place): void;
  protected addDefault(): void {}

  /** False, storing nothing, for a duplicate. */
  protected store(node: DataSchema, instance: Instance, place: Place, annotations?: Annotations) {
    let key: EntryKey | undefined;
    if (node.kind === 'list' || node.kind === 'leaf-list') {
      const list = ((this.lists ??= [])[node.slot] ??= new EntriesBuilder(node));
      key = list.add(instance as Entry);
      if (key === undefined) return false;
    } else {
      if (this.slots[node.slot] !== undefined) return false;
      // An empty container holds its slot until the end, so that a second one is noticed.
      if (node.kind === 'container' && (instance as Branch).isEmpty) this.hasVacantChild = true;
      this.slots[node.slot] = instance;
    }
    if (annotations) this.annotate(annotationTarget(node, key), annotations);
    if (node.kind !== 'list') this.places?.set(annotationTarget(node, key), place);
    return true;
  }

  /** Reports a list entry that lacks a key. */
  checkKeys(): boolean {
    const { schema, slots } = this;
    if (schema.kind !== 'list') return true;
    for (const { slot, name } of schema.keys) {
      if (slots[slot] !== undefined) continue;
      const message = `An entry of "${schema.name}" lacks its key "${name}".`;
      const fault = { tag: 'missing-element', message, info: { badElement: name } } as const;
      if (!this.hasBadKey) this.report(fault, this.place);
      return false;
    }
    return true;
  }

  /** The record of every entry below this one repeats its keys. */
  private countEntry(parent: BranchBuilder, keyCount: number): void {
    parent.entryCount++;
    for (let slot = 0; slot < keyCount && this.entryCount > 0; slot++) {
      this.decoding.charge(this.entryCount * textOf(this.slots[slot] as Value).length);
    }
    this.decoding.sample(() => this.path);
  }

  private step(node: InnerSchema): PathStep {
    if (node.kind !== 'list') return stepTo(node);
    if (node.keys.length === 0) return { node, position: this.position };
    const keys = this.slots.slice(0, node.keys.length);
    return keys.includes(undefined) ? { node } : { node, keys: keys as Value[] };
  }

  private isDefault(node: LeafSchema | LeafListSchema, value: Value, place: Place): boolean {
    if (node.kind === 'leaf' ? node.default === value : node.defaults.includes(value)) return true;
    const text = textOf(value);
    const message = `"${text}" is tagged as the default of "${node.name}", which it is not.`;
    this.report({ tag: 'invalid-value', message, value: text }, place, node);
    return false;
  }

  private parseAnnotations(raw: readonly RawAnnotation[], place: Place, node?: DataSchema) {
    const element = node?.name ?? ('name' in this.schema ? this.schema.name : '');
    const annotations = new Map<string, Value>();
    for (const each of raw) {
      // An entry may come back as a page gave it. What it says of that page is no configuration.
      if (this.decoding.options.configOnly && each.name.startsWith('ietf-list-pagination:'))
        continue;
      this.decoding.charge(BYTES_PER_ANNOTATION);
      const parsed = parseAnnotation(each, element);
      if ('fault' in parsed) this.report(parsed.fault, place, node);
      // Only a value can be a default, and `false` says nothing.
      else if (each.name !== DEFAULT_ANNOTATION || (node && parsed.value === true)) {
        annotations.set(each.name, parsed.value);
      }
    }
    return annotations;
  }

  private annotate(target: string, annotations: Annotations): void {
    if (annotations.size > 0) (this.annotations ??= new Map()).set(target, annotations);
  }
}

function stepTo(node: Member): PathStep {
  return { node: 'slot' in node || node.kind === 'notification' ? node : node.parent };
}

/** What names the instance in its list or leaf-list. */
export function keysOf(node: Member, instance: Instance): readonly Value[] | undefined {
  if (node.kind === 'list') return (instance as Branch).keyValues;
  return node.kind === 'leaf-list' ? [instance as Value] : undefined;
}
