import type { PathStep } from '../../yang/data/path.js';
import type { BranchSchema, Schema } from '../../yang/schema/schema.js';

type Node = PathStep['node'];

/** The nodes along a path such as `/ietf-interfaces:interfaces/interface`. */
export function nodesAlong(schema: Schema, path: string): Node[] {
  const nodes = findNodesAlong(schema, path);
  if (!nodes) throw new Error(`The loaded modules have no node ${path}.`);
  return nodes;
}

export function findNodesAlong(schema: Schema, path: string): Node[] | undefined {
  const nodes: Node[] = [];
  for (const step of path.split('/').slice(1)) {
    const above = nodes.at(-1);
    const [name, module = above?.module.name] = step.split(':').reverse();
    const parent: BranchSchema | Node = above ?? schema.root;
    const isNamed = (node: Node) => node.name === name && node.module.name === module;
    const node =
      'dataChild' in parent &&
      (parent.dataChild(module ?? '', name ?? '') ??
        parent.operations.find(isNamed) ??
        parent.notifications.find(isNamed));
    if (!node) break;
    nodes.push(node);
  }
  return nodes.length > 0 && nodes.length === path.split('/').length - 1 ? nodes : undefined;
}
