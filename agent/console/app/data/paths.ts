import { type DataPath, entryKeyOf, type PathStep } from '../../../../yang/data/path.js';
import type { DataSchema } from '../../../../yang/schema/schema.js';

/** The node of a path that is not empty and leads to data. */
export const targetOf = (path: DataPath) => (path.at(-1) as PathStep).node as DataSchema;

/** Whether `path` is `top` or below it. A whole list covers its entries. */
export const isWithin = (path: DataPath, top: DataPath): boolean =>
  top.every((step, index) => {
    const own = path[index];
    return own?.node === step.node && (!step.keys || entryKeyOf(own) === entryKeyOf(step));
  });

export const isSame = (a: DataPath, b: DataPath) => isWithin(a, b) && isWithin(b, a);

/** What a write to `path` takes away: the other cases of the choices on its way (RFC 7950 7.9). */
export function rivalsOf(path: DataPath): DataPath[] {
  return path.flatMap(({ node }, depth) =>
    ('cases' in node ? node.cases : [])
      .flatMap((chosen) => chosen.parent.dataChildren.filter((n) => !n.cases.includes(chosen)))
      .map((rival) => [...path.slice(0, depth), { node: rival }]),
  );
}
