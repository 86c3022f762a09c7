// The marks of RFC 8341 3.5.2 belong to the modules, so data can lose them in an upgrade.
import { lineageOf } from '../../yang/schema/navigate.js';
import type { DataSchema } from '../../yang/schema/schema.js';
import { NACM_MODULE } from '../access/rules.js';
import { carriedPath } from './carry-paths.js';
import type { Migration } from './migration.js';

/** The stronger one first. */
const PROTECTIONS = ['default-deny-all', 'default-deny-write'] as const;

export type Protection = (typeof PROTECTIONS)[number];

interface Protected {
  readonly nodes: Readonly<Record<string, unknown>>;
  /** For each node that holds a value, by its schema path. */
  readonly protections?: Readonly<Record<string, Protection>>;
}

/** Its own, or that of a node above it. */
export const protectionOf = (node: DataSchema): Protection | undefined =>
  PROTECTIONS.find((name) =>
    lineageOf(node).some(({ extensions }) =>
      extensions.some((use) => use.module === NACM_MODULE && use.name === name),
    ),
  );

export function lostProtections(was: Protected, is: Protected, due: Migration | undefined) {
  return Object.entries(was.protections ?? {}).flatMap(([oldPath, before]) => {
    const path = carriedPath(oldPath, due?.steps ?? []);
    if (!is.nodes[path]) {
      const doubt = `${oldPath} had ${before}. If the function moves its data, see that it stays protected.`;
      return due?.transform ? doubt : [];
    }
    const after = is.protections?.[path];
    if (after === before || after === 'default-deny-all') return [];
    const subject = path === oldPath ? path : `${path}, which was ${oldPath},`;
    const verb = before === 'default-deny-write' ? 'write' : after ? 'read' : 'read or write';
    return `${subject} loses ${before}: where no rule matches, the defaults now say who may ${verb} it.`;
  });
}
