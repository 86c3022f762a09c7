// The configuration of ietf-netconf-acm, as it applies to one user.
import type { Branch } from '../../yang/data/tree.js';
import type { PathPattern } from '../../yang/data/path.js';
import { branchToObject } from '../../yang/json/objects.js';
import type { Schema } from '../../yang/schema/schema.js';
import { moduleNameContext } from '../../yang/types/context.js';
import { parsePathPattern } from '../../yang/types/instance-identifier.js';
import { Rejection } from '../../yang/types/rejection.js';

export const NACM_MODULE = 'ietf-netconf-acm';

const ACCESS_OPERATIONS = ['create', 'read', 'update', 'delete', 'exec'] as const;
export type AccessOperation = (typeof ACCESS_OPERATIONS)[number];

/** RFC 8341 3.3.5. A rule with no `rpc`, `notification` or `path` is a module rule. */
export interface Rule {
  readonly list: string;
  readonly name: string;
  readonly permits: boolean;
  readonly operations: ReadonlySet<string>;
  /** Each of these three may be `*`. */
  readonly module: string;
  readonly rpc?: string;
  readonly notification?: string;
  readonly path?: PathPattern;
}

export interface Policy {
  /** Those for the user's groups, in order. */
  readonly rules: readonly Rule[];
  readonly hasExternalGroups?: boolean;
  readonly permitsByDefault: Readonly<Record<'read' | 'write' | 'exec', boolean>>;
}

type Action = 'permit' | 'deny';

interface RuleObject {
  readonly name: string;
  readonly 'module-name'?: string;
  readonly 'rpc-name'?: string;
  readonly 'notification-name'?: string;
  readonly path?: string;
  readonly 'access-operations'?: string;
  readonly action: Action;
}

interface NacmObject {
  readonly 'enable-nacm'?: boolean;
  readonly 'enable-external-groups'?: boolean;
  readonly 'read-default'?: Action;
  readonly 'write-default'?: Action;
  readonly 'exec-default'?: Action;
  readonly groups?: { group?: { name: string; 'user-name'?: string[] }[] };
  readonly 'rule-list'?: { name: string; group?: string[]; rule?: RuleObject[] }[];
}

/** Undefined if access control is switched off. */
export function policyFor(
  user: string,
  nacm: Branch | undefined,
  schema: Schema,
  externalGroups: readonly string[] = [],
): Policy | undefined {
  const config = { ...defaultsIn(schema), ...(nacm && branchToObject(nacm)) } as NacmObject;
  if (config['enable-nacm'] === false) return undefined;
  const groups = (config.groups?.group ?? [])
    .filter((group) => group['user-name']?.includes(user))
    .map(({ name }) => name);
  const hasExternalGroups = externalGroups.length > 0 && config['enable-external-groups'] === true;
  if (hasExternalGroups) groups.push(...externalGroups);
  // 3.4.5 step 4: not even a list for "*" applies to a user who is in no group.
  const isMember = (name: string) => (name === '*' ? groups.length > 0 : groups.includes(name));
  const rules = (config['rule-list'] ?? [])
    .filter((list) => list.group?.some(isMember))
    .flatMap((list) => (list.rule ?? []).flatMap((rule) => compile(list.name, rule, user, schema)));
  return {
    rules,
    hasExternalGroups,
    permitsByDefault: {
      read: config['read-default'] !== 'deny',
      write: config['write-default'] === 'permit',
      exec: config['exec-default'] !== 'deny',
    },
  };
}

/** A deviation may have changed those of the RFC. */
function defaultsIn(schema: Schema): object {
  const nacm = schema.root.dataChild(NACM_MODULE, 'nacm');
  const leaves = nacm?.kind === 'container' ? nacm.dataChildren : [];
  return Object.fromEntries(
    leaves.map((node) => [node.name, node.kind === 'leaf' ? node.default : undefined]),
  );
}

function compile(list: string, rule: RuleObject, user: string, schema: Schema): Rule[] {
  const path =
    rule.path === undefined
      ? undefined
      : parsePathPattern(rule.path, moduleNameContext('json', schema), user);
  // The path was valid when it was stored, so its node is no longer in the schema.
  if (path instanceof Rejection) return [];
  const { 'access-operations': operations = '*' } = rule;
  return [
    {
      list,
      name: rule.name,
      permits: rule.action === 'permit',
      operations: new Set(operations === '*' ? ACCESS_OPERATIONS : operations.split(' ')),
      module: rule['module-name'] ?? '*',
      rpc: rule['rpc-name'],
      notification: rule['notification-name'],
      path,
    },
  ];
}
