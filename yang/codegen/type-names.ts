import type { BranchSchema, RootSchema } from '../schema/schema.js';
import { pascalCase } from './source-text.js';

export type NamedBranch = Exclude<BranchSchema, RootSchema>;

/** From the shortest name to the longest: `Address`, `Ipv4Address`, `InterfaceIpv4Address`… */
function candidatesFor(branch: NamedBranch): string[] {
  const candidates: string[] = [];
  let name = '';
  for (let node: BranchSchema = branch; node.kind !== 'root'; node = node.dataParent) {
    const isParameters = node.kind === 'input' || node.kind === 'output';
    name =
      pascalCase(
        isParameters && 'name' in node.parent ? `${node.parent.name}-${node.kind}` : node.name,
      ) + name;
    candidates.push(name);
  }
  return [...candidates, pascalCase(branch.module.name) + name];
}

function* branchesBelow(parent: BranchSchema): Generator<NamedBranch> {
  const parameters = parent.operations.flatMap(({ input, output }) => [input, output]);
  for (const node of [...parent.dataChildren, ...parameters, ...parent.notifications]) {
    if (!('dataChildren' in node)) continue;
    yield node;
    yield* branchesBelow(node);
  }
}

/** Names each branch by as much of the end of its path as sets it apart from the other `rivals`. */
export function typeNamer(
  root: RootSchema,
  isRival: (branch: NamedBranch) => boolean,
): (branch: NamedBranch) => string {
  const claims = new Map<string, number>();
  for (const name of [...branchesBelow(root)].filter(isRival).flatMap(candidatesFor)) {
    claims.set(name, (claims.get(name) ?? 0) + 1);
  }
  return (branch) => {
    const candidates = candidatesFor(branch);
    return candidates.find((name) => (claims.get(name) ?? 0) <= 1) ?? candidates.at(-1) ?? '';
  };
}
