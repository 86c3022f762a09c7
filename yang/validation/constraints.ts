// The constraints of RFC 7950 8.1, each as a check of one instance.
import type { Entries } from '../data/tree.js';
import type {
  CaseSchema,
  ChoiceSchema,
  DataSchema,
  LeafListSchema,
  ListSchema,
  Must,
  YangType,
} from '../schema/schema.js';
import type { AccessibleTree } from '../xpath/accessible-tree.js';
import { followerFor, holds } from '../xpath/compile.js';
import type { Cursor } from '../xpath/cursor.js';
import { isSameForSiblings } from '../xpath/syntax-facts.js';
import { membersOf } from '../xpath/typed-value.js';
import type { Check, RuleSet } from './rule.js';
import { uniqueAtEntry, uniqueAtParent } from './unique.js';
import {
  missingChoice,
  missingInstance,
  missingNode,
  mustViolation,
  rivalCases,
  stateInConfiguration,
  whenViolation,
  wrongCount,
} from './violation.js';

type Repeated = ListSchema | LeafListSchema;

/** Every `when`. These stand apart, since an edit mends their violations by deleting. */
export function conditions(withState: boolean): RuleSet {
  return {
    covers: (node) => withState || node.config,
    atParent: (node) =>
      node.kind !== 'choice' && node.whens.length > 0 && (withState || node.config)
        ? [whenCheck(node)]
        : [],
    atEntry: () => [],
  };
}

/** All else that makes a tree valid. */
export function constraints(withState: boolean): RuleSet {
  const covers = (node: DataSchema | ChoiceSchema) => withState || node.config;
  return {
    covers,
    atParent(node) {
      if (!covers(node)) return (node.kind === 'choice' ? node.dataChildren : [node]).map(noState);
      if (node.kind === 'choice') return [choiceCheck(node)];
      if (node.kind === 'list' || node.kind === 'leaf-list') return listChecks(node, withState);
      const presence = node.kind !== 'container' && node.mandatory ? [mandatoryCheck(node)] : [];
      return [...presence, ...instanceChecks(node, node.musts).map((it) => atChild(node, it))];
    },
    atEntry: (node) => [
      ...instanceChecks(
        node,
        node.musts.filter((must) => !isShared(must)),
      ),
      ...(node.kind === 'list' ? uniqueAtEntry(node, withState) : []),
    ],
  };
}

/** Such as `count(../entry) < 100`, which one entry can answer for all. */
const isShared = ({ expression }: Must) => isSameForSiblings(expression.ast);

function listChecks(node: Repeated, withState: boolean): Check[] {
  const checks = node.musts
    .filter(isShared)
    .map((must) => atChild(node, mustCheck(must, node.config)));
  if (node.minElements > 0 || node.maxElements < Infinity) checks.push(countCheck(node));
  if (node.kind === 'list') return [...checks, ...uniqueAtParent(node, withState)];
  const ofValues = instanceChecks(
    node,
    node.musts.filter((must) => !isShared(must)),
  );
  return [
    ...checks,
    ...(node.defaults.length > 0 ? ofValues.map((it) => atDefaults(node, it)) : []),
  ];
}

function instanceChecks(node: DataSchema, musts: readonly Must[]): Check[] {
  return [...referenceChecks(node), ...musts.map((must) => mustCheck(must, node.config))];
}

function atChild(node: DataSchema, check: Check): Check {
  const isExcusable = node.kind === 'container' && node.isExcusedIfEmpty;
  return (parent, run) => {
    const child = run.tree.child(parent, node);
    if (child && !(isExcusable && child.isImplied)) check(child, run);
  };
}

function atDefaults(node: LeafListSchema, check: Check): Check {
  return (parent, run) => {
    if (run.tree.stored(parent, node) !== undefined) return;
    for (const entry of run.tree.instances(parent, node)) check(entry, run);
  };
}

/** Configuration neither sees state nor points at it (RFC 7950 6.4.1, 9.13). */
function inAccessibleTree(isConfig: boolean, check: Check): Check {
  if (!isConfig) return check;
  return (node, run) => {
    const { state } = run.tree;
    run.tree.state = false;
    check(node, run);
    run.tree.state = state;
  };
}

export function mustCheck(must: Must, isConfig: boolean): Check {
  return inAccessibleTree(isConfig, (node, run) => {
    if (!holds(must.expression, run.tree, node)) run.report(mustViolation(node, must));
  });
}

function isRelative(type: YangType): boolean {
  return type.kind === 'leafref' && type.path.ast.kind === 'path' && type.path.ast.start !== 'root';
}

function referenceChecks(node: DataSchema): Check[] {
  if (node.kind !== 'leaf' && node.kind !== 'leaf-list') return [];
  const required = membersOf(node.type).filter(
    (it) => 'requireInstance' in it && it.requireInstance,
  );
  if (required.length === 0) return [];
  const needsDatastore = !required.every(isRelative);
  const follow = followerFor(node);
  return [
    inAccessibleTree(node.config, (leaf, run) => {
      // A template's document stands alone: what it says of a datastore cannot be checked.
      if (needsDatastore && run.tree.root.schema !== run.tree.schema.root) return;
      if (!follow(leaf, run.tree)) run.report(missingInstance(leaf));
    }),
  ];
}

function whenCheck(node: DataSchema): Check {
  return (parent, run) => {
    if (run.tree.stored(parent, node) === undefined) return;
    const when = run.tree.falseWhen(parent, node);
    if (when) run.report(whenViolation(parent, node, when));
  };
}

function noState(node: DataSchema): Check {
  return (parent, run) => {
    run.tree.tracer?.read(parent, node);
    if (parent.branch?.get(node) !== undefined) run.report(stateInConfiguration(parent, node));
  };
}

function firstSet(branch: CaseSchema, parent: Cursor, tree: AccessibleTree) {
  return branch.dataChildren.find((node) => tree.stored(parent, node) !== undefined);
}

/** Whether a node that is missing is missed (RFC 7950 7.6.5, 7.7.5, 7.9.4, 8.1). */
function isEnforced(node: DataSchema | ChoiceSchema, parent: Cursor, tree: AccessibleTree) {
  if (node.status === 'obsolete') return false;
  if (node.parent.kind === 'case' && !firstSet(node.parent, parent, tree)) return false;
  return !tree.falseWhen(parent, node);
}

function mandatoryCheck(node: DataSchema): Check {
  return (parent, run) => {
    if (run.tree.stored(parent, node) !== undefined) return;
    if (isEnforced(node, parent, run.tree)) run.report(missingNode(parent, node));
  };
}

function countCheck(node: Repeated): Check {
  return (parent, run) => {
    const count = (run.tree.stored(parent, node) as Entries | undefined)?.size ?? 0;
    const isShort = count < node.minElements && isEnforced(node, parent, run.tree);
    if (isShort || count > node.maxElements) run.report(wrongCount(parent, node, count));
  };
}

function choiceCheck(choice: ChoiceSchema): Check {
  return (parent, run) => {
    let chosen: DataSchema | undefined;
    for (const branch of choice.cases) {
      const node = firstSet(branch, parent, run.tree);
      if (node && chosen) return run.report(rivalCases(parent, choice, chosen, node));
      chosen ??= node;
    }
    if (!chosen && choice.mandatory && isEnforced(choice, parent, run.tree)) {
      run.report(missingChoice(parent, choice));
    }
  };
}
