// RFC 7950 7.21.2.
import type { Problems } from '../syntax/problems.js';
import { argumentOf, first, type Statement } from '../syntax/statement.js';

const STATUSES = ['current', 'deprecated', 'obsolete'] as const;

export type Status = (typeof STATUSES)[number];

const isOlder = (a: Status, b: Status) => STATUSES.indexOf(a) > STATUSES.indexOf(b);

/** What is inside something deprecated or obsolete is no more current than that. */
export function statusWithin(outer: Status, statement: Statement): Status {
  const own = argumentOf(statement, 'status') as Status | undefined;
  return own && isOlder(own, outer) ? own : outer;
}

/** The status that a statement has from itself and from those around it. */
export function declaredStatus(statement: Statement): Status {
  return statement.parent ? statusWithin(declaredStatus(statement.parent), statement) : 'current';
}

/** For a reference within one module. */
export function checkStatus(
  user: Statement,
  userStatus: Status,
  definition: Statement,
  status: Status,
  problems: Problems,
): void {
  if (!isOlder(status, userStatus)) return;
  const target = `the ${status} ${definition.keyword} "${definition.argument}"`;
  // Other compilers let a typedef that states no status derive from any, and modules rely on it.
  const tolerated = user.parent?.keyword === 'typedef' && !first(user.parent, 'status');
  (tolerated ? problems.warnings : problems.bearable('statement')).add(
    user,
    `A definition that is ${userStatus} cannot refer to ${target}.`,
  );
}
