import type { JsonObject, JsonValue } from '../json/cursor.js';
import { memberName } from '../json/objects.js';
import type { BranchSchema, CaseSchema, ChoiceSchema, DataSchema } from '../schema/schema.js';
import type { ValueSchema } from '../types/describe.js';
import type { Value } from '../types/value.js';
import { MOST_ENTRIES, type SampleValues } from './values.js';

/** The leaf whose value a leaf repeats, or else that leaf itself. */
const sourceOf = (node: ValueSchema): ValueSchema =>
  node.type.kind === 'leafref' ? sourceOf(node.type.target) : node;

/** What a sample is to hold, node by node of the schema. A list has as few entries as will do. */
export class Draft {
  /** How many nodes `write` has made. */
  size = 0;
  /** With the number of entries. */
  private required = new Map<DataSchema, number>();
  private omitted = new Set<DataSchema>();
  private chosen = new Map<ValueSchema, Value>();

  /** A node that `wants` is there unless it is omitted, or another case is taken. */
  constructor(
    private readonly values: SampleValues,
    private readonly wants: (node: DataSchema) => boolean,
  ) {}

  copy(): Draft {
    const copy = new Draft(this.values, this.wants);
    copy.required = new Map(this.required);
    copy.omitted = new Set(this.omitted);
    copy.chosen = new Map(this.chosen);
    return copy;
  }

  /** With its ancestors. False if that is nothing new. */
  require(node: DataSchema, count = 1): boolean {
    const isNew = (this.required.get(node) ?? 0) < count;
    if (isNew) this.required.set(node, count);
    if ('slot' in node.dataParent) this.require(node.dataParent);
    return isNew;
  }

  /** It prevails over `require`. */
  omit(node: DataSchema): void {
    this.omitted.add(node);
  }

  omits(node: DataSchema): boolean {
    return this.omitted.has(node);
  }

  choose(node: ValueSchema, value: Value): void {
    this.chosen.set(sourceOf(node), value);
    this.require(node);
  }

  /** `index` tells the entries of a list apart. */
  valueOf(node: ValueSchema, index = 0): Value | undefined {
    const source = sourceOf(node);
    const chosen = this.chosen.get(source);
    const isKey = source.kind === 'leaf-list' || source.isKey || node !== source;
    if (chosen !== undefined && (index === 0 || !isKey)) return chosen;
    return this.values.at(source, index) ?? this.values.at(source, 0);
  }

  countOf(node: DataSchema): number {
    const least = 'minElements' in node ? node.minElements : 0;
    return Math.min(Math.max(this.required.get(node) ?? 1, least), MOST_ENTRIES);
  }

  /** As RFC 7951 has it. */
  write(branch: BranchSchema, index = 0): JsonObject {
    const object: Record<string, JsonValue> = {};
    for (const node of this.present(branch.children)) {
      const content = this.contentOf(node, index);
      if (content !== undefined) object[memberName(node)] = content;
    }
    return object;
  }

  private present(children: readonly (DataSchema | ChoiceSchema)[]): DataSchema[] {
    return children.flatMap((child) => {
      if (child.kind === 'choice') return this.present(this.caseOf(child)?.children ?? []);
      const isKey = child.kind === 'leaf' && child.isKey;
      return isKey || this.isRequired(child) || this.isWanted(child) ? [child] : [];
    });
  }

  private isRequired(node: DataSchema): boolean {
    return this.required.has(node) && !this.omitted.has(node);
  }

  private isWanted(node: DataSchema): boolean {
    return !this.omitted.has(node) && this.wants(node);
  }

  /** The node that was required first decides, so that no repair displaces the subject. */
  private caseOf({ cases, dataChildren }: ChoiceSchema): CaseSchema | undefined {
    const required = dataChildren.filter((node) => this.isRequired(node));
    const decider =
      required.length > 1
        ? [...this.required.keys()].find((node) => required.includes(node))
        : (required[0] ?? dataChildren.find((node) => this.isWanted(node)));
    return decider?.cases.find((each) => cases.includes(each));
  }

  private contentOf(node: DataSchema, index: number): JsonValue | undefined {
    this.size++;
    if (node.kind === 'container') return this.write(node, index);
    if (node.kind === 'leaf') return jsonOf(this.valueOf(node, index));
    if (node.kind !== 'list' && node.kind !== 'leaf-list') return {};
    const count = this.countOf(node);
    const indexes = Array.from({ length: count }, (_, at) => (count > 1 ? at : index));
    if (node.kind === 'leaf-list') {
      return [...new Set(indexes.map((at) => this.valueOf(node, at)))].flatMap((value) =>
        value === undefined ? [] : [jsonOf(value) as JsonValue],
      );
    }
    // A type may have fewer values than the list needs entries.
    const entries = new Map<unknown, JsonObject>();
    for (const at of indexes) {
      const keys = node.keys.map((key) => this.valueOf(key, at));
      if (keys.includes(undefined)) continue;
      entries.set(keys.length > 0 ? JSON.stringify(keys) : at, this.write(node, at));
    }
    return [...entries.values()];
  }
}

const jsonOf = (value: Value | undefined) => (value === null ? [null] : value);
