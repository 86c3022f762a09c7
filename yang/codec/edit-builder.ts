import { type Annotations, type AnyContent, type Instance, unlessVacant } from '../data/tree.js';
import type { DataPath } from '../data/path.js';
import { type Edit, type EditOperation, type Placement, removes } from '../edit/edit.js';
import type {
  AnySchema,
  BranchSchema,
  CaseSchema,
  ChoiceSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  Schema,
  ValueContext,
} from '../schema/schema.js';
import type { Value } from '../types/value.js';
import { attributeFault, OPERATION } from './annotations.js';
import { BranchBuilder, type InnerSchema, keysOf, type RawAnnotations } from './branch-builder.js';
import { type DecodeOptions, Decoding, type Place } from './decoding.js';
import { type EditAttributes, parseEditAttributes } from './edit-attributes.js';
import { editsFor } from './expand-edit.js';
import { BYTES_PER_EDIT } from './costs.js';

export type DefaultOperation = 'merge' | 'replace' | 'none';

/** A node that cannot be part of its parent's edit. */
interface Part {
  readonly parent: EditBuilder;
  readonly node: DataSchema;
  readonly content: Instance;
  /** Absent: the default operation. */
  readonly operation: EditOperation | undefined;
  readonly placement?: Placement | undefined;
  readonly annotations?: Annotations | undefined;
}

const NO_ATTRIBUTES: EditAttributes = {};

/**
 * Builds the edits of a `<config>` (RFC 6241 7.2). A node that has its parent's operation joins its
 * parent's content, so a bulk load is one edit; any other becomes an edit of its own, after that.
 */
export class EditBuilder extends BranchBuilder {
  /** The attributes of the child that is being read. */
  private current = NO_ATTRIBUTES;
  /** Children that have an edit of their own. Later entries follow suit, to keep their order. */
  private parted: Set<DataSchema> | undefined;
  private chosen: Map<ChoiceSchema, CaseSchema> | undefined;
  /** Where the parts inside the child that is being read begin. */
  private firstInnerPart = 0;
  /** Whether a key of this entry has `create`. */
  private createsKey = false;
  private lastOpened: EditBuilder | undefined;

  private constructor(
    decoding: Decoding,
    schema: BranchSchema,
    origin: EditBuilder | DataPath,
    place: Place,
    /** Its own or inherited. The default is filled in last, as it may be stated last. */
    private readonly operation: EditOperation | undefined,
    private readonly parts: Part[],
  ) {
    super(decoding, schema, origin, place);
  }

  static create(schema: Schema, options?: DecodeOptions): EditBuilder {
    const decoding = new Decoding(schema, { ...options, configOnly: true });
    return new EditBuilder(decoding, schema.root, [], undefined, undefined, []);
  }

  /** Call it once, when the input has ended. Throws a YangError with every fault. */
  edits(defaultOperation: DefaultOperation = 'merge'): Edit[] {
    this.decoding.throwIfFailed();
    const content = this.build();
    const edits: Edit[] = [];
    const add = (edit: Edit) => {
      for (const each of editsFor(edit)) {
        this.decoding.charge(BYTES_PER_EDIT / 2);
        edits.push(each);
      }
    };
    add({ operation: defaultOperation, path: [], content });
    for (const { parent, node, content, operation, placement, annotations } of this.parts) {
      const path = [...parent.path, { node, keys: keysOf(node, content) }];
      // Writing one case deletes the others, which must not fail the request's own delete of them.
      const judgedByOriginal =
        parent.isReplaced(defaultOperation) ||
        (operation === 'delete' && path.some(({ node }) => (node as DataSchema).cases.length > 0));
      const inherited = defaultOperation === 'none' ? 'none' : 'merge';
      const edit: Edit = {
        operation: operation ?? inherited,
        path,
        ...(!removes(operation) && { content }),
        ...(!removes(operation) && annotations?.size && { annotations }),
        ...(placement && { placement }),
        ...(judgedByOriginal && { judgedByOriginal }),
      };
      add(edit);
    }
    return edits;
  }

  override open(node: InnerSchema, place: Place, raw: RawAnnotations): BranchBuilder {
    return super.open(node, place, this.begin(node as DataSchema, place, raw));
  }

  override value(
    node: LeafSchema | LeafListSchema,
    input: Value,
    context: ValueContext,
    place: Place,
    raw: RawAnnotations,
  ): void {
    const others = this.begin(node, place, raw);
    const isNamedWithoutValue = node.kind === 'leaf' && !node.isKey && !others;
    if (isNamedWithoutValue && removes(this.childOperation)) this.add(node, null, place);
    else super.value(node, input, context, place, others);
  }

  override any(node: AnySchema, content: AnyContent, place: Place, raw: RawAnnotations): void {
    super.any(node, content, place, this.begin(node, place, raw));
  }

  protected override builderFor(node: InnerSchema, place: Place): BranchBuilder {
    const { decoding, childOperation, parts } = this;
    return (this.lastOpened = new EditBuilder(decoding, node, this, place, childOperation, parts));
  }

  protected override add(
    node: DataSchema,
    content: Instance,
    place: Place,
    annotations?: Annotations,
  ): void {
    if (node.kind === 'leaf' && node.isKey) {
      this.createsKey ||= this.current.operation === 'create';
      return super.add(node, content, place, annotations);
    }
    if (removes(this.operation)) return;
    const { placement } = this.current;
    // RFC 7950 7.6.7: a key that exists cannot be created, and it exists exactly if its entry does.
    const operation =
      node.kind === 'list' && this.lastOpened?.createsKey ? 'create' : this.childOperation;
    if (node.cases.length > 0 && !removes(operation) && this.writes(content))
      this.choose(node, place);
    const inherits = operation === this.operation;
    if (inherits && !placement && !this.parted?.has(node)) {
      if (node.kind === 'leaf') return super.add(node, content, place, annotations);
      if (this.store(node, content, place, annotations)) return;
    }
    // The enclosing replace has cleared the node; a second one would undo what an earlier edit wrote.
    const own = inherits && operation === 'replace' ? 'merge' : operation;
    this.addPart({ parent: this, node, content, operation: own, placement, annotations });
  }

  /** RFC 6243 4.5.2: the node returns to its default. */
  protected override addDefault(node: LeafSchema | LeafListSchema, content: Value, place: Place) {
    const operation = this.childOperation;
    if (removes(operation)) {
      const message = `"default" goes with create, merge or replace; not with ${operation}.`;
      this.report(attributeFault('invalid-value', 'default', node.name, message), place, node);
      return;
    }
    this.addPart({ parent: this, node, content, operation: 'remove' });
    if (operation === 'create') this.addPart({ parent: this, node, content, operation });
  }

  private get childOperation(): EditOperation | undefined {
    return this.current.operation ?? this.operation;
  }

  private begin(node: DataSchema, place: Place, raw: RawAnnotations): RawAnnotations {
    this.firstInnerPart = this.parts.length;
    this.current = raw
      ? parseEditAttributes(node, raw, (fault) => this.report(fault, place, node))
      : NO_ATTRIBUTES;
    const { operation, others } = this.current;
    if (!operation || removes(operation) === removes(this.operation)) return others;
    const isKey = node.kind === 'leaf' && node.isKey;
    if (isKey || removes(this.operation)) {
      const message = isKey
        ? `"${node.name}" is a key: put operation="${operation}" on its entry.`
        : `Cannot ${operation} "${node.name}" inside a node that is being deleted.`;
      this.report(attributeFault('bad-attribute', OPERATION, node.name, message), place, node);
    }
    return others;
  }

  /** A node ends after its descendants, but its edit comes before theirs. */
  private addPart(part: Part): void {
    this.decoding.charge(BYTES_PER_EDIT / 2);
    (this.parted ??= new Set()).add(part.node);
    this.parts.splice(this.firstInnerPart, 0, part);
  }

  private writes(content: Instance): boolean {
    if (unlessVacant(content) !== undefined) return true;
    return this.parts.slice(this.firstInnerPart).some(({ operation }) => !removes(operation));
  }

  /** RFC 7950 8.3.1. */
  private choose(node: DataSchema, place: Place): void {
    this.chosen ??= new Map();
    for (const own of node.cases) {
      const other = this.chosen.get(own.parent) ?? own;
      this.chosen.set(own.parent, other);
      if (other === own) continue;
      const message = `The cases "${other.name}" and "${own.name}" of the choice "${own.parent.name}" exclude each other.`;
      this.report({ tag: 'bad-element', message, info: { badElement: node.name } }, place, node);
      return;
    }
  }

  private isReplaced(defaultOperation: DefaultOperation): boolean {
    if ((this.operation ?? defaultOperation) === 'replace') return true;
    return this.origin instanceof EditBuilder && this.origin.isReplaced(defaultOperation);
  }
}
