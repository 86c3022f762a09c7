import type { DataPath } from '../../../../yang/data/path.js';
import type { LeafSchema, OperationSchema } from '../../../../yang/schema/schema.js';
import { textOf, type Value } from '../../../../yang/types/value.js';
import { runLink } from '../route.js';
import { useSession } from '../session.js';

/** The actions of a container or an entry, and the RPCs that take the entry's keys. */
export function OperationLinks({ path }: { path: DataPath }) {
  const { root } = useSession().schema;
  const { node, keys = [] } = path.at(-1) ?? {};
  if (node?.kind !== 'container' && node?.kind !== 'list') return null;
  const leaves = node.kind === 'list' ? node.keys : [];
  const given = Object.fromEntries(leaves.map(({ name }, at) => [name, textOf(keys[at] as Value)]));
  const rpcs = root.operations.filter(
    (rpc) => leaves.length > 0 && leaves.every((key) => takes(rpc, key)),
  );
  const links = [
    ...node.operations.map((action) => [action, runLink([...path, { node: action }])] as const),
    ...rpcs.map((rpc) => [rpc, runLink([{ node: rpc }], given)] as const),
  ];
  return (
    <>
      {links.map(([operation, link]) => (
        <a key={operation} class="button" href={link} title={operation.description}>
          {operation.name}…
        </a>
      ))}
    </>
  );
}

/** By a reference to the key, or by a leaf of its name and of the type that its module made for it. */
function takes({ input, module }: OperationSchema, key: LeafSchema): boolean {
  const leaf = input.dataChild(module.name, key.name);
  if (leaf?.kind !== 'leaf') return false;
  if (leaf.type.kind === 'leafref') return leaf.type.target === key;
  const [typedef] = key.type.typedefs;
  return !!typedef?.startsWith(`${key.module.name}:`) && leaf.type.typedefs[0] === typedef;
}
