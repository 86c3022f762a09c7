// `key` and `unique` (RFC 7950 7.8.2, 7.8.3).
import { type Problems, quote } from '../syntax/problems.js';
import { all, first, type Statement, wordsOf } from '../syntax/statement.js';
import { amend } from './amend.js';
import type { Context } from './context.js';
import { configOf, type Draft, keyNamesOf, lineageOf, whereUsed } from './draft.js';
import { findTarget, parseNodeId } from './node-id.js';
import { checkStatus } from './status.js';
import { unitOf } from './units.js';

export function checkList(list: Draft, config: boolean | undefined, context: Context): void {
  const { problems } = context;
  const key = first(list.properties, 'key');
  if (key) checkKeys(list, key, config, context);
  else if (config && list.root.purpose === 'datastore' && !list.incomplete) {
    const note = whereUsed(list.statement, list);
    problems.add(list.statement, `The ${list.title} is configuration, so it needs a "key".`, {
      note,
    });
  }
  for (const unique of all(list.properties, 'unique')) {
    const leaves = leavesOfUnique(list, unique, problems);
    if (new Set(leaves.map(configOf)).size > 1) {
      problems.add(unique, `The unique ${quote(unique.argument)} mixes configuration and state.`);
    }
  }
}

/** Without the names that do not lead to a leaf of the entry, which are reported. */
export function leavesOfUnique(list: Draft, unique: Statement, problems: Problems): Draft[] {
  return wordsOf(unique.argument).flatMap((text) => {
    // Where a deviation adds it, the deviating module's prefix means that module.
    const prefixed = unique.parent?.keyword === 'deviate' && text.includes(':');
    const path = parseNodeId(unique, problems, prefixed ? undefined : list.module, text);
    const leaf = path && findTarget(list, path, problems);
    if (!leaf) return [];
    const between = lineageOf(leaf.parent).slice(0, leaf.depth - list.depth - 1);
    const obstacle = between.find(({ kind }) => !['container', 'choice', 'case'].includes(kind));
    if (leaf.kind === 'leaf' && !obstacle) return [leaf];
    const fault = obstacle ? `is inside the ${obstacle.title}` : `is a ${leaf.kind}`;
    problems.add(unique, `A unique names leaves of the list's entry, but ${quote(text)} ${fault}.`);
    return [];
  });
}

function checkKeys(list: Draft, key: Statement, config: boolean | undefined, context: Context) {
  const { problems } = context;
  for (const word of wordsOf(key.argument)) parseNodeId(key, problems, list.module, word);
  const seen = new Set<string>();
  for (const name of keyNamesOf(list)) {
    const leaf = list.childrenNamed(name).find(({ module }) => module === list.module);
    if (seen.has(name)) problems.add(key, `The key "${name}" is named twice.`);
    else if (leaf) {
      const fault = faultOfKey(leaf, list, config, context);
      const blamed = leaf.kind === 'leaf' ? problems.bearable('statement') : problems;
      if (fault) blamed.add(key, `The key "${name}" of the ${list.title} ${fault}.`);
      if (fault && problems.isLenient) makeUnconditional(leaf);
      checkStatus(key, list.status, leaf.statement, leaf.status, problems);
    } else if (!list.incomplete) {
      const leaves = list.children.filter(({ kind }) => kind === 'leaf').map((child) => child.name);
      problems.addUnknown(
        key,
        `The ${list.title} has no leaf "${name}" to be its key.`,
        name,
        leaves,
      );
    }
    seen.add(name);
  }
}

/** An entry has its keys, whatever a deviation or a condition says. */
function makeUnconditional(key: Draft): void {
  key.absence = undefined;
  key.whens = [];
  amend(key, ({ keyword }) => keyword === 'config', []);
}

function faultOfKey(leaf: Draft, list: Draft, config: boolean | undefined, { specs }: Context) {
  if (leaf.kind !== 'leaf') return `is a ${leaf.kind}, not a leaf`;
  if (config && configOf(leaf) === false) return 'is state, and the list is configuration';
  if (unitOf(list.statement).version === '1') {
    if (specs.in(leaf.properties)?.kind === 'empty') return 'cannot be of type empty in YANG 1';
  } else {
    const condition = first(leaf.properties, 'when') ?? first(leaf.properties, 'if-feature');
    if (condition) return `cannot have "${condition.keyword}"`;
  }
  const listExists = lineageOf(list).every((draft) => draft.isPresent);
  return leaf.absence && listExists ? `is removed by a ${leaf.absence}` : undefined;
}
