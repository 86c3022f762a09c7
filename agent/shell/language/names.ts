import type { PathStep } from '../../../yang/data/path.js';
import type { BranchSchema, DataSchema, OperationSchema } from '../../../yang/schema/schema.js';
import { typeSummary } from '../../../yang/types/describe.js';
import { textOf } from '../../../yang/types/value.js';
import { type Choice, matching } from './reader.js';
import type { Word } from './words.js';

export type NamedNode = DataSchema | OperationSchema;

export interface NodeChoice extends Choice {
  readonly node: NamedNode;
}

const names = new WeakMap<object, string>();

/** With its module only where a sibling has the same name. */
export function wordFor(node: PathStep['node']): string {
  let word = names.get(node);
  if (word !== undefined) return word;
  const { dataChildren, operations } = node.dataParent;
  const siblings = [...dataChildren, ...operations];
  const isShared = siblings.some((other) => other !== node && other.name === node.name);
  names.set(node, (word = isShared ? qualified(node) : node.name));
  return word;
}

export const qualified = ({ module, name }: PathStep['node']) => `${module.name}:${name}`;

const choiceByNode = new WeakMap<NamedNode, NodeChoice>();

export function choiceFor(node: NamedNode): NodeChoice {
  let choice = choiceByNode.get(node);
  if (choice) return choice;
  const help = [factsOf(node), node.description].filter(Boolean).join(' ');
  choiceByNode.set(node, (choice = { node, name: wordFor(node), help }));
  return choice;
}

/** What a word may mean. It may have the module's name, whether or not it needs it. */
export function nodesNamed(word: Word, choices: readonly NodeChoice[]): NodeChoice[] {
  const spell = word.text.includes(':') ? qualified : ({ name }: NamedNode) => name;
  const spelt = choices.map((choice) => ({ name: spell(choice.node), choice }));
  return matching(word, spelt).map(({ choice }) => choice);
}

export const placeName = (parent: BranchSchema): string => {
  if (parent.kind === 'root') return 'the top';
  return `"${parent.kind === 'input' ? parent.parent.name : parent.name}"`;
};

function factsOf(node: NamedNode): string {
  if (node.kind === 'list' && node.keys.length > 0)
    return node.keys.map(({ name }) => `<${name}>`).join(' ');
  if (node.kind !== 'leaf' && node.kind !== 'leaf-list') return '';
  const facts = [
    typeSummary(node.type) + (node.kind === 'leaf-list' ? ' …' : ''),
    node.units,
    node.kind === 'leaf' && node.mandatory && 'mandatory',
    node.kind === 'leaf' && node.default !== undefined && `default ${textOf(node.default)}`,
  ];
  return `<${facts.filter(Boolean).join(', ')}>`;
}
