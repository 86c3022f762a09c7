// The schema tree while it is assembled. It holds statements, which refines and deviations replace,
// and it keeps the nodes that features and deviations take away, so that paths still resolve.
import type { SchemaNode, When } from '../schema/schema.js';
import { argumentOf, type Block, splitName, type Statement, wordsOf } from '../syntax/statement.js';
import { NONE } from './branch-children.js';
import type { Status } from './status.js';
import type { LinkedModule } from './units.js';

const FEW_CHILDREN = 16;

abstract class Parent {
  readonly children: Draft[] = [];
  /** A fault, already reported, has cost it children: a name that it lacks is no new fault. */
  incomplete = false;
  private index?: Map<string, Draft[]>;
  private indexed = 0;

  /** In any module. */
  childrenNamed(name: string): readonly Draft[] {
    const { children } = this;
    if (children.length <= FEW_CHILDREN) return children.filter((child) => child.name === name);
    const index = (this.index ??= new Map<string, Draft[]>());
    for (const child of children.slice(this.indexed)) {
      const namesakes = index.get(child.name);
      if (namesakes) namesakes.push(child);
      else index.set(child.name, [child]);
    }
    this.indexed = children.length;
    return index.get(name) ?? [];
  }
}

export class DraftRoot extends Parent {
  readonly kind = 'root';
  readonly depth = 0;
  readonly status = 'current';

  /** A grouping that nothing uses gets a tree of its own, to be checked. */
  constructor(readonly purpose: 'datastore' | 'yang-data' | 'structure' | 'grouping') {
    super();
  }
}

export class Draft extends Parent {
  readonly root: DraftRoot;
  readonly depth: number;
  /** Its substatements, after refines and deviations. */
  properties: Block;
  /** Its own, and those of the `uses` or `augment` that brought it. */
  whens: readonly When[] = NONE;
  ifFeatures: readonly Statement[] = NONE;
  /** The `augment` that added it to another module's node. */
  foreignAugment?: Statement;
  /** Why it is not in the schema, apart from an ancestor that is not. */
  absence?: 'feature' | 'deviation';
  /** The module with its `deviate not-supported`. */
  removedBy?: LinkedModule;

  /** An implied case, input or output has the `statement` that implies it, and no properties. */
  constructor(
    readonly kind: SchemaNode['kind'],
    readonly name: string,
    readonly module: LinkedModule,
    readonly statement: Statement,
    readonly parent: DraftParent,
    readonly status: Status,
    readonly implied = false,
  ) {
    super();
    this.root = parent.kind === 'root' ? parent : parent.root;
    this.depth = parent.depth + 1;
    this.properties = implied ? { children: [] } : statement;
    parent.children.push(this);
  }

  /** As a message calls it. */
  get title(): string {
    return `${this.kind} "${this.name}"`;
  }

  get isPresent(): boolean {
    if (this.absence) return false;
    // A shorthand case goes with its node.
    return this.kind !== 'case' || !this.implied || this.children.some((child) => child.isPresent);
  }

  property(keyword: string): string | undefined {
    return argumentOf(this.properties, keyword);
  }
}

export type DraftParent = Draft | DraftRoot;

export const isChoiceOrCase = ({ kind }: DraftParent) => kind === 'choice' || kind === 'case';
export const isOperation = ({ kind }: DraftParent) => kind === 'rpc' || kind === 'action';
export const isMessage = (draft: DraftParent) =>
  isOperation(draft) || draft.kind === 'notification';
export const isTyped = ({ kind }: DraftParent) => kind === 'leaf' || kind === 'leaf-list';

/** The draft and its ancestors, innermost first. */
export function lineageOf(draft: DraftParent): Draft[] {
  const lineage: Draft[] = [];
  for (let at = draft; at.kind !== 'root'; at = at.parent) lineage.push(at);
  return lineage;
}

/** Every node below `parent` that is in the schema, parents first. */
export function presentBelow(parent: DraftParent, found: Draft[] = []): Draft[] {
  for (const child of parent.children) {
    if (!child.isPresent) continue;
    found.push(child);
    presentBelow(child, found);
  }
  return found;
}

/** RFC 7950 7.21.1. Undefined where `config` has no meaning: in a message or a template. */
export function configOf(draft: DraftParent): boolean | undefined {
  if (draft.kind !== 'root') return configWithin(configOf(draft.parent), draft);
  return draft.purpose === 'datastore' || draft.purpose === 'grouping' ? true : undefined;
}

export function configWithin(outer: boolean | undefined, draft: Draft): boolean | undefined {
  if (outer === undefined || isMessage(draft)) return undefined;
  return outer && draft.property('config') !== 'false';
}

export const minElementsOf = (draft: Draft) => Number(draft.property('min-elements') ?? 0);

export function maxElementsOf(draft: Draft): number {
  const max = draft.property('max-elements') ?? 'unbounded';
  return max === 'unbounded' ? Infinity : Number(max);
}

/** The node that makes `draft` a "mandatory node" (RFC 7950 3), if it is one. */
export function mandatoryIn(draft: Draft): Draft | undefined {
  if (!draft.isPresent) return undefined;
  if (draft.property('mandatory') === 'true' || minElementsOf(draft) > 0) return draft;
  if (draft.kind !== 'container' || draft.property('presence') !== undefined) return undefined;
  for (const child of draft.children) {
    const mandatory = mandatoryIn(child);
    if (mandatory) return mandatory;
  }
  return undefined;
}

export function keyNamesOf(list: Draft): string[] {
  const key = list.property('key');
  return key === undefined ? [] : wordsOf(key).map((word) => splitName(word).name);
}

export function isKey({ kind, name, module, parent }: Draft): boolean {
  if (kind !== 'leaf' || parent.kind !== 'list') return false;
  if (parent.module !== module || !parent.property('key')?.includes(name)) return false;
  return keyNamesOf(parent).includes(name);
}

/** For a fault in a grouping or typedef that shows only where it is used: a sentence on where. */
export function whereUsed(statement: Statement, draft: Draft): string | undefined {
  let definition = statement.parent;
  while (definition && definition.keyword !== 'grouping' && definition.keyword !== 'typedef') {
    definition = definition.parent;
  }
  if (!definition || draft.root.purpose === 'grouping') return undefined;
  const steps = lineageOf(draft).map(({ name, module, parent }) =>
    parent.kind !== 'root' && parent.module === module ? name : `${module.name}:${name}`,
  );
  return ` The ${definition.keyword} is used for /${steps.reverse().join('/')}.`;
}
