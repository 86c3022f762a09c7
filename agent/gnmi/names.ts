// gNMI names a node without its module. Ours may have one, and need it where two share a name.
import type { BranchSchema, DataSchema } from '../../yang/schema/schema.js';

const isOpenConfig = ({ module }: DataSchema) => module.name.startsWith('openconfig-');

/** Several if the name is ambiguous. The parent's own module wins, and at the top OpenConfig (2.7.1). */
export function childrenNamed(parent: BranchSchema, written: string): DataSchema[] {
  const colon = written.indexOf(':');
  const module = colon >= 0 ? written.slice(0, colon) : 'module' in parent && parent.module.name;
  const named = module && parent.dataChild(module, written.slice(colon + 1));
  if (named) return [named];
  const namesakes = parent.dataChildren.filter(({ name }) => name === written);
  const preferred = parent.kind === 'root' ? namesakes.filter(isOpenConfig) : [];
  return preferred.length > 0 ? preferred : namesakes;
}

export const qualifiedName = ({ module, name }: DataSchema): string => `${module.name}:${name}`;

const shortestNames = new WeakMap<DataSchema, string>();

export function shortestName(node: DataSchema): string {
  let name = shortestNames.get(node);
  if (name !== undefined) return name;
  const found = childrenNamed(node.dataParent, node.name);
  name = found.length === 1 && found[0] === node ? node.name : qualifiedName(node);
  shortestNames.set(node, name);
  return name;
}
