// A sample starts with every node of its subject, and is then mended until the validator is content:
// by adding what is missing, by trying other values, and at last by leaving nodes out.
import type { DataPath } from '../data/path.js';
import type { FileTree } from '../document/read-file.js';
import type { Diagnostic } from '../error.js';
import { branchOfWhatFits } from '../json/objects.js';
import { lineageOf, nodeAtPath } from '../schema/navigate.js';
import type { BranchSchema, DataSchema, Schema, SchemaNode } from '../schema/schema.js';
import { Validator } from '../validation/validator.js';
import { membersOf } from '../xpath/typed-value.js';
import { Draft } from './draft.js';
import { remediesFor } from './remedies.js';
import { SampleValues } from './values.js';

export interface SampleScope {
  /** A data node, an operation, its output or a notification: `/module:a/b`. By default, all data. */
  readonly subtree?: string;
  /** Adds state data, as a subtree of state does by itself. */
  readonly state?: boolean;
  /** Holds only what it must. */
  readonly minimal?: boolean;
}

export interface Sample extends FileTree {
  /** What no way was found to mend. */
  readonly faults: readonly Diagnostic[];
  /** With these implemented, it would have more nodes (RFC 7950 9.10.2). */
  readonly wantedModules: readonly string[];
}

/** The search for values may make this many nodes in all. It is a count, so that output repeats. */
const SEARCH_BUDGET = 300_000;

/** Throws a YangError if there is no such subtree. */
export const sampleOf = (schema: Schema, options: SampleScope = {}): Sample =>
  new Sampler(schema, options).run();

const isBody = (node: SchemaNode) =>
  node.kind === 'input' || node.kind === 'output' || node.kind === 'notification';
const isData = (node: SchemaNode | BranchSchema): node is DataSchema => 'slot' in node;
const isOfWhen = ({ tag }: Diagnostic) => tag === 'unknown-element';
const isOfExpression = (fault: Diagnostic) =>
  isOfWhen(fault) ||
  (fault.tag === 'operation-failed' &&
    !/^too-(few|many)-|^data-not-unique/.test(fault.appTag ?? ''));

/** A module that only augments another needs the way to its nodes. */
const leadsToRequested = (node: DataSchema): boolean =>
  node.module.requested || ('dataChildren' in node && node.dataChildren.some(leadsToRequested));
const isOfRequested = (node: DataSchema) =>
  leadsToRequested(node) || lineageOf(node).some(({ module }) => module.requested);

function isDemanded(node: DataSchema): boolean {
  if (node.kind === 'container') {
    return !node.presence && node.dataChildren.some((each) => !each.cases[0] && isDemanded(each));
  }
  if ('minElements' in node) return node.minElements > 0;
  return node.mandatory || (node.kind === 'leaf' && node.isKey);
}

class Sampler {
  private readonly validator: Validator;
  private readonly values: SampleValues;
  private readonly top: BranchSchema;
  /** The subject and the way to it, which are never left out. */
  private readonly way: readonly SchemaNode[];
  private readonly hasState: boolean;
  private readonly searched = new Map<unknown, number>();
  private draft: Draft;
  private spent = 0;

  constructor(
    private readonly schema: Schema,
    { subtree = '/', state, minimal }: SampleScope,
  ) {
    const named = subtree === '/' ? undefined : nodeAtPath(schema, subtree);
    const subject = named && 'input' in named ? named.input : named;
    this.way = subject ? lineageOf(subject) : [];
    this.top = (this.way.find(isBody) as BranchSchema | undefined) ?? schema.root;
    this.hasState = state === true || subject?.config === false;
    this.validator = new Validator(schema);
    this.values = new SampleValues(schema);
    const isWanted = (node: DataSchema) =>
      (node.config || this.hasState) &&
      (node.status === 'current' || node.status === subject?.status) &&
      (subject ? lineageOf(node).includes(subject) : isOfRequested(node));
    this.draft = new Draft(this.values, minimal ? () => false : isWanted);
    const isChoice = subject?.kind === 'choice' || subject?.kind === 'case';
    const first = (isChoice && subject.dataChildren[0]) || this.way.findLast(isData);
    if (first) this.draft.require(first);
  }

  run(): Sample {
    for (;;) {
      const sample = this.judge(this.draft);
      const { faults } = sample;
      // `filter`, so that one round mends them all.
      const isMended =
        faults.filter((fault) => this.supply(fault)).length > 0 ||
        this.search(faults) ||
        this.leaveOut(faults);
      if (!isMended) return { ...sample, wantedModules: this.values.wantedModules };
    }
  }

  private judge(draft: Draft): Omit<Sample, 'wantedModules'> {
    const { schema, top, validator } = this;
    const path: DataPath = this.way
      .slice(0, this.way.findIndex(isBody) + 1)
      .filter((node) => isData(node) || 'input' in node || node.kind === 'notification')
      .map((node) => ({
        node,
        keys: node.kind === 'list' ? node.keys.map((key) => draft.valueOf(key) ?? '') : undefined,
      }));
    const body = branchOfWhatFits(schema, top, draft.write(top), { path });
    const bounds = { maxViolations: Infinity };
    const faults =
      top === schema.root
        ? validator.validate(body, { ...bounds, content: this.hasState ? 'all' : 'config' })
        : validator.validateOperation(body, { ...bounds, path });
    return { path, body, faults };
  }

  private nodeOf({ path = [] }: Diagnostic): DataSchema | undefined {
    const node = path.at(-1)?.node;
    return node && isData(node) ? node : undefined;
  }

  /** Adds what a fault says is missing. */
  private supply(fault: Diagnostic): boolean {
    const { draft } = this;
    const node = this.nodeOf(fault);
    if (fault.appTag === 'missing-choice') {
      const children = (node && 'dataChildren' in node ? node : this.top).dataChildren;
      const first = children.find(
        (child) =>
          !draft.omits(child) &&
          child.cases.some(({ parent }) => parent.name === fault.info?.missingChoice),
      );
      return first !== undefined && this.makePresent(first);
    }
    if (!node) return false;
    if (fault.appTag === 'data-not-unique') {
      // Left out, a leaf has the same default in every entry.
      const leaves = fault.info?.nonUnique?.flatMap(
        (path) => this.nodeOf({ ...fault, path }) ?? [],
      );
      return leaves?.some((leaf) => draft.require(leaf)) ?? false;
    }
    if (fault.appTag !== 'instance-required' || !('type' in node)) {
      return !isOfExpression(fault) && draft.require(node);
    }
    const count = Math.max(
      ...lineageOf(node)
        .filter(isData)
        .map((each) => draft.countOf(each)),
    );
    return membersOf(node.type).some((type) => {
      if (type.kind !== 'leafref') return false;
      const list = lineageOf(type.target).findLast((each) => 'minElements' in each);
      return draft.require(type.target) || (list !== undefined && draft.require(list, count));
    });
  }

  /** A container without presence is there only if something is in it. */
  private makePresent(node: DataSchema): boolean {
    const isNew = this.draft.require(node);
    if (node.kind !== 'container' || node.presence) return isNew;
    const child = node.dataChildren.find(
      (each) => each.config === node.config && !this.draft.omits(each),
    );
    return (child !== undefined && this.makePresent(child)) || isNew;
  }

  /** Keeps each change that leaves less at fault. What cannot be left out comes first. */
  private search(faults: readonly Diagnostic[]): boolean {
    const weightOf = (fault: Diagnostic) => (this.victimsOf(fault).length === 0 ? 10_000 : 1);
    const scoreOf = (all: readonly Diagnostic[]) =>
      all.filter(isOfExpression).reduce((sum, fault) => sum + weightOf(fault), 0);
    const before = this.draft;
    let left = faults;
    for (const fault of faults.filter(isOfExpression).sort((a, b) => weightOf(b) - weightOf(a))) {
      const node = this.nodeOf(fault);
      const times = this.searched.get(node) ?? 0;
      if (times >= 3 || !left.some((each) => this.nodeOf(each) === node)) continue;
      const [score, budget] = [scoreOf(left), SEARCH_BUDGET * (weightOf(fault) > 1 ? 3 : 1)];
      this.searched.set(node, Infinity);
      for (const remedy of this.spent > budget ? [] : this.remedies(fault)) {
        const next = this.draft.copy();
        remedy(next);
        const outcome = this.judge(next).faults;
        this.spent += next.size;
        if (scoreOf(outcome) >= score) continue;
        [this.draft, left] = [next, outcome];
        this.searched.set(node, times + 1);
        break;
      }
    }
    return this.draft !== before;
  }

  private *remedies(fault: Diagnostic) {
    const node = this.nodeOf(fault) ?? this.top;
    if (node.kind === 'root') return;
    const kept = [...this.way, ...lineageOf(node)];
    const mayOmit = (each: DataSchema) => !kept.includes(each) && !isDemanded(each);
    for (const rule of isOfWhen(fault) ? node.whens : node.musts) {
      const context = 'context' in rule && rule.context === 'parent' ? node.dataParent : node;
      yield* remediesFor(rule.expression, context, this.draft, this.values, mayOmit);
    }
  }

  /** A reference may fail only because its target does, so references wait for a later round. */
  private leaveOut(faults: readonly Diagnostic[]): boolean {
    const first = faults.filter(isOfExpression).flatMap((fault) => this.victimsOf(fault));
    const victims = first.length > 0 ? first : faults.flatMap((fault) => this.victimsOf(fault));
    for (const node of victims) this.draft.omit(node);
    return victims.length > 0;
  }

  /** The least that takes a fault away with it. None if that would be the subject. */
  private victimsOf(fault: Diagnostic): readonly DataSchema[] {
    let node: DataSchema | BranchSchema | undefined = this.nodeOf(fault);
    let isExcused = isOfWhen(fault);
    for (; node && isData(node) && !this.way.includes(node); node = node.dataParent) {
      if (!this.draft.omits(node)) {
        if (isExcused || !isDemanded(node)) return [node];
        const own = node.cases.at(-1);
        if (own) return this.way.includes(own) ? [] : own.dataChildren;
      }
      isExcused = false;
    }
    return [];
  }
}
