import type { Branch } from '../../yang/data/tree.js';
import { branchToObject } from '../../yang/json/objects.js';
import type { Schema } from '../../yang/schema/schema.js';
import { moduleNameContext } from '../../yang/types/context.js';
import { parsePathPattern } from '../../yang/types/instance-identifier.js';
import { Rejection } from '../../yang/types/rejection.js';
import { NACM_MODULE } from '../access/rules.js';

type Rule = Readonly<Record<string, string | undefined>>;

interface Nacm {
  readonly 'rule-list'?: readonly { readonly name: string; readonly rule?: readonly Rule[] }[];
}

/** A sentence for each access rule that names something the modules lack, and so matches nothing. */
export function idleRules(schema: Schema, root: Branch): string[] {
  const node = schema.root.dataChild(NACM_MODULE, 'nacm');
  const nacm = node?.kind === 'container' && root.get(node);
  const { 'rule-list': lists = [] } = (nacm ? branchToObject(nacm) : {}) as Nacm;
  return lists.flatMap((list) =>
    (list.rule ?? []).flatMap((rule) => {
      const reason = whyIdle(schema, rule);
      if (reason === undefined) return [];
      return `The ${rule.action} rule "${rule.name}" of "${list.name}" matches nothing: ${reason}`;
    }),
  );
}

function whyIdle(schema: Schema, rule: Rule): string | undefined {
  const { path = '/', 'module-name': module = '*' } = rule;
  const resolved = parsePathPattern(path, moduleNameContext('json', schema));
  if (resolved instanceof Rejection) return resolved.message;
  if (module !== '*' && !schema.moduleNamed(module)) return `no module "${module}" is loaded.`;
  const { operations, notifications } = schema.root;
  for (const [kind, nodes] of Object.entries({ rpc: operations, notification: notifications })) {
    const name = rule[`${kind}-name`] ?? '*';
    const isNamed = (node: (typeof nodes)[number]) =>
      node.name === name && [node.module.name, '*'].includes(module);
    if (name !== '*' && !nodes.some(isNamed)) return `there is no ${kind} "${name}".`;
  }
  return undefined;
}
