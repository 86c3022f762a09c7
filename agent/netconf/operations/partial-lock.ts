// RFC 5717 2.4.
import { withInheritedModules } from '../../../datastore/filters/xpath-syntax.js';
import { isNonPresence } from '../../../datastore/filters/reshape.js';
import { reportedBranch } from '../../../datastore/tree/protocol-data.js';
import { BYTES_PER_PARSED_CHARACTER } from '../../../yang/codec/costs.js';
import { type DataPath, formatPath } from '../../../yang/data/path.js';
import type { Branch, Entries } from '../../../yang/data/tree.js';
import { YangError } from '../../../yang/error.js';
import type { Expression, ParametersSchema, Schema } from '../../../yang/schema/schema.js';
import { Rejection } from '../../../yang/types/rejection.js';
import { withModuleNames } from '../../../yang/types/xpath-value.js';
import type { NamespaceScope } from '../../../yang/xml/namespaces.js';
import { writeXml } from '../../../yang/xml/write.js';
import { AccessibleTree } from '../../../yang/xpath/accessible-tree.js';
import type { Cursor } from '../../../yang/xpath/cursor.js';
import { expressionOf, selectNodes } from '../../../yang/xpath/evaluate.js';
import { typeOf } from '../../../yang/xpath/syntax-facts.js';
import { type Call, type Handlers, parameter, refuseParameter } from './call.js';

/** An expression can select a node at every step, and each gets a path before any is charged. */
const BYTES_OF_BUDGET_PER_STEP = 512;

export const PARTIAL_LOCKING = {
  async 'partial-lock'(call) {
    const { services, session, input, payload, meter } = call;
    const { schema, datastores } = services;
    const expressions = [...(parameter<Entries<string>>(input, 'select') ?? [])].map(
      (text, index) => {
        meter.charge(text.length * BYTES_PER_PARSED_CHARACTER);
        return parseSelect(text.trim(), payload.scopesOfSelects[index], schema);
      },
    );
    const { id, scope } = await datastores.lockPart(session.identity, {
      selects: expressions.map(({ text }) => text),
      nodesIn: (readable) => nodesIn(readable, expressions, call),
    });
    const { output } = (input.schema as ParametersSchema).parent;
    const nodes = [...scope].map(({ path }) => formatPath(path));
    const reply = reportedBranch(schema, output, { 'lock-id': id, 'locked-node': nodes });
    return { content: writeXml(schema, reply) };
  },

  'partial-unlock': ({ services, session, input }) =>
    services.datastores.unlockPart(session.identity, parameter<number>(input, 'lock-id')),
} satisfies Handlers;

/** As in a filter, a prefix that is not declared is the name of a module. */
function parseSelect(
  written: string,
  scope: NamespaceScope | undefined,
  schema: Schema,
): Expression {
  const text = withModuleNames(written, {
    encoding: 'xml',
    schema,
    resolvePrefix: (prefix) => {
      const namespace = prefix && scope?.lookup(prefix);
      return namespace ? schema.moduleWithNamespace(namespace) : undefined;
    },
  });
  if (text instanceof Rejection) refuseParameter('select', text.message);
  const expression = expressionOf(text, (name) => schema.moduleNamed(name));
  const type = typeOf(expression.ast);
  if (type === 'nodes') return { ...expression, ast: withInheritedModules(expression.ast) };
  const message = `"${written}" gives a ${type}, not a node-set.`;
  throw new YangError({
    tag: 'invalid-value',
    layer: 'protocol',
    appTag: 'not-a-node-set',
    message,
  });
}

/** A non-presence container can be locked while it is empty. A default cannot: nobody set it. */
const isVisible = (node: Cursor) => !node.isImplied || isNonPresence(node.schema);

function nodesIn(root: Branch, expressions: Expression[], { services }: Call): DataPath[] {
  const affordable = Math.floor(services.memory.capacity / BYTES_OF_BUDGET_PER_STEP);
  const budget = Math.min(services.limits['xpath-steps'], affordable);
  const tree = new AccessibleTree(services.schema, root, { budget, isVisible, state: false });
  // The root has no name: its children stand for it.
  const children = expressionOf('/*', () => undefined);
  const nodes = expressions
    .flatMap((expression) => selectNodes(expression, tree))
    .flatMap((node) => (node.parent ? node : selectNodes(children, tree)));
  if (nodes.length > 0) return nodes.map(({ path }) => path);
  const message = 'No "select" matches anything in running.';
  throw new YangError({
    tag: 'operation-failed',
    layer: 'protocol',
    appTag: 'no-matches',
    message,
  });
}
