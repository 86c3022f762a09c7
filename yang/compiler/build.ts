// Makes the schema tree from the draft. Types and defaults follow in a pass of their own.
import type {
  BranchSchema,
  CaseSchema,
  ChoiceSchema,
  ContainerSchema,
  DataSchema,
  ExtensionUse,
  LeafListSchema,
  LeafSchema,
  ListSchema,
  NotificationSchema,
  OperationSchema,
  ParametersSchema,
  RootSchema,
  SchemaNode,
  When,
} from '../schema/schema.js';
import { all, type Block, first } from '../syntax/statement.js';
import { createType } from '../types/create-type.js';
import { emptyParent, NONE, setDataChildren } from './branch-children.js';
import type { Context } from './context.js';
import {
  configOf,
  configWithin,
  type Draft,
  type DraftParent,
  type DraftRoot,
  isKey,
  keyNamesOf,
  maxElementsOf,
  minElementsOf,
} from './draft.js';
import { extensionsIn } from './extensions.js';
import { leavesOfUnique } from './list-rules.js';
import { defaultCaseOf } from './node-rules.js';
import { noteAbsences } from './note-absences.js';
import type { Mutable } from './units.js';

/** What a node takes from those above it. */
interface Place {
  readonly parent: SchemaNode['parent'];
  readonly dataParent: BranchSchema;
  readonly config: boolean | undefined;
  readonly whens: readonly When[];
  readonly cases: readonly CaseSchema[];
}

/** A leaf's type until references are resolved, and after that if its own has a fault. */
const UNRESOLVED = createType({ kind: 'string', typedefs: [], patterns: [] });

export class Builder {
  readonly nodes = new Map<Draft, SchemaNode>();
  /** A grouping's statements stand behind many nodes, which share what they say. */
  private readonly extensionsByBlock = new Map<Block, readonly ExtensionUse[]>();

  constructor(private readonly context: Context) {}

  root(draft: DraftRoot): RootSchema {
    return this.fill({ kind: 'root', ...emptyParent() }, draft, configOf(draft));
  }

  private children(draft: DraftParent, place: Place): SchemaNode[] {
    for (const child of draft.children) {
      if (!child.isPresent) noteAbsences(child, place.dataParent, this.context.features);
    }
    return draft.children
      .filter((child) => child.isPresent)
      .map((child) => {
        const config = configWithin(place.config, child);
        const node = this.node(child, config === place.config ? place : { ...place, config });
        this.nodes.set(child, node);
        return node;
      });
  }

  private node(draft: Draft, place: Place): SchemaNode {
    const { kind } = draft;
    const mandatory = draft.property('mandatory') === 'true';
    const typeName = draft.property('type') ?? '';
    switch (kind) {
      case 'leaf':
        return Object.assign(this.member(draft, kind, place), {
          type: UNRESOLVED,
          typeName,
          isKey: isKey(draft),
          mandatory,
          default: undefined,
          units: undefined,
        }) satisfies LeafSchema;
      case 'leaf-list':
        return Object.assign(this.member(draft, kind, place), repeated(draft), {
          type: UNRESOLVED,
          typeName,
          defaults: NONE,
          units: undefined,
        }) satisfies LeafListSchema;
      case 'anydata':
      case 'anyxml':
        return Object.assign(this.member(draft, kind, place), { mandatory });
      case 'container': {
        const presence = draft.property('presence') !== undefined;
        const node = Object.assign(this.member(draft, kind, place), emptyParent(), { presence });
        return this.fill<ContainerSchema>(node, draft, place.config);
      }
      case 'list':
        return this.list(draft, place);
      case 'choice':
        return this.choice(draft, place, mandatory);
      case 'case':
        return this.case(draft, place);
      case 'rpc':
      case 'action':
        return this.operation(draft, kind, place);
      default: {
        const node = Object.assign(this.named(draft, kind, place), emptyParent(), {
          musts: this.musts(draft),
        });
        return this.fill(node as ParametersSchema | NotificationSchema, draft, undefined);
      }
    }
  }

  private named<Kind>(draft: Draft, kind: Kind, place: Place) {
    return {
      kind,
      name: draft.name,
      module: draft.module,
      parent: place.parent,
      dataParent: place.dataParent,
      config: place.config ?? false,
      whens: draft.whens.length === 0 ? place.whens : [...place.whens, ...draft.whens],
      status: draft.status,
      description: draft.property('description'),
      ifFeatures:
        draft.ifFeatures.length === 0 ? NONE : draft.ifFeatures.map(({ argument }) => argument),
      extensions: this.extensions(draft.properties),
      position: draft.statement.position,
    };
  }

  private extensions(block: Block): readonly ExtensionUse[] {
    let uses = this.extensionsByBlock.get(block);
    if (!uses) this.extensionsByBlock.set(block, (uses = shared(extensionsIn(block))));
    return uses;
  }

  private member<Kind>(draft: Draft, kind: Kind, place: Place) {
    const facts = { slot: 0, cases: place.cases, musts: this.musts(draft) };
    return Object.assign(this.named(draft, kind, place), facts);
  }

  private musts(draft: Draft) {
    if (!first(draft.properties, 'must')) return NONE;
    const { expressions } = this.context;
    const musts = all(draft.properties, 'must');
    return shared(musts.flatMap((must) => expressions.must(must, draft.module) ?? []));
  }

  private list(draft: Draft, place: Place): ListSchema {
    const list: Mutable<ListSchema> = Object.assign(
      this.member(draft, 'list' as const, place),
      emptyParent(),
      repeated(draft),
      { keys: NONE, uniques: NONE },
    );
    this.fill(list, draft, place.config);
    const names = keyNamesOf(draft);
    const keys = list.dataChildren.filter(
      (child): child is LeafSchema => child.kind === 'leaf' && child.isKey,
    );
    list.keys = keys.sort((a, b) => names.indexOf(a.name) - names.indexOf(b.name));
    const others = list.dataChildren.filter((child) => child.kind !== 'leaf' || !child.isKey);
    setDataChildren(list, [...keys, ...others]);
    // A unique with a leaf that is not in the schema constrains no entry (RFC 7950 7.8.3).
    list.uniques = all(draft.properties, 'unique')
      .map((unique) => leavesOfUnique(draft, unique, this.context.problems))
      .map((leaves) => leaves.map((leaf) => this.nodes.get(leaf)))
      .filter((leaves) => leaves.every((leaf) => leaf?.kind === 'leaf'));
    return list;
  }

  private choice(draft: Draft, place: Place, mandatory: boolean): ChoiceSchema {
    const facts = { cases: NONE, mandatory, dataChildren: NONE };
    const choice: Mutable<ChoiceSchema> = Object.assign(
      this.named(draft, 'choice' as const, place),
      facts,
    );
    choice.cases = this.children(draft, {
      ...place,
      parent: choice,
      whens: choice.whens,
    }) as CaseSchema[];
    choice.dataChildren = choice.cases.flatMap((branch) => branch.dataChildren);
    const defaultCase = defaultCaseOf(draft);
    choice.defaultCase = defaultCase && (this.nodes.get(defaultCase) as CaseSchema | undefined);
    return choice;
  }

  private case(draft: Draft, place: Place): CaseSchema {
    const facts = { parent: place.parent as ChoiceSchema, children: NONE, dataChildren: NONE };
    const branch: Mutable<CaseSchema> = Object.assign(
      this.named(draft, 'case' as const, place),
      facts,
    );
    const inside = {
      ...place,
      parent: branch,
      whens: branch.whens,
      cases: [...place.cases, branch],
    };
    branch.children = this.children(draft, inside).filter(isDataOrChoice);
    branch.dataChildren = flatten(branch.children);
    return branch;
  }

  private operation(draft: Draft, kind: 'rpc' | 'action', place: Place): OperationSchema {
    const operation = this.named(draft, kind, place) as Omit<
      OperationSchema,
      'input' | 'output'
    > as Mutable<OperationSchema>;
    const inside = { ...place, parent: operation, whens: NONE };
    for (const child of draft.children) {
      // An input or output that a deviation removes is still there, without children.
      const parameters = this.node(child, inside) as ParametersSchema;
      operation[parameters.kind] = parameters;
    }
    return operation;
  }

  private fill<Node extends BranchSchema>(
    node: Node,
    draft: DraftParent,
    config: boolean | undefined,
  ): Node {
    if (draft.kind !== 'root' && !draft.isPresent) return node;
    const place = { parent: node, dataParent: node, config, whens: NONE, cases: NONE };
    const nodes = this.children(draft, place);
    const branch: Mutable<BranchSchema> = node;
    branch.children = nodes.filter(isDataOrChoice);
    branch.operations = shared(nodes.filter((child): child is OperationSchema => 'input' in child));
    branch.notifications = shared(nodes.filter((child) => child.kind === 'notification'));
    setDataChildren(branch, flatten(branch.children));
    return node;
  }
}

function repeated(draft: Draft) {
  return {
    orderedByUser: draft.property('ordered-by') === 'user',
    minElements: minElementsOf(draft),
    maxElements: maxElementsOf(draft),
  };
}

const shared = <T>(items: readonly T[]): readonly T[] => (items.length === 0 ? NONE : items);

const isDataOrChoice = (node: SchemaNode): node is DataSchema | ChoiceSchema =>
  'slot' in node || node.kind === 'choice';

const flatten = (nodes: readonly (DataSchema | ChoiceSchema)[]): DataSchema[] =>
  nodes.flatMap((node) => (node.kind === 'choice' ? node.dataChildren : node));
