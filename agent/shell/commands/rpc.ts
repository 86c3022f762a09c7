// RPCs and actions.
import type { DataPath } from '../../../yang/data/path.js';
import { Branch } from '../../../yang/data/tree.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import type { OperationSchema } from '../../../yang/schema/schema.js';
import { readAssignments } from '../language/assignments.js';
import type { NamedNode } from '../language/names.js';
import { childrenIn, concrete, readPath } from '../language/paths.js';
import { Unfinished } from '../language/reader.js';
import { formatData } from '../output/data.js';
import { type Command, isKey, scopeOf } from './command.js';

const leadsToOperation = (node: NamedNode): boolean =>
  'input' in node ||
  ('dataChildren' in node &&
    (node.operations.length > 0 || node.dataChildren.some(leadsToOperation)));

export const rpc: Command = {
  name: 'rpc',
  help: 'Run an RPC, or an action at a path',
  parse(reader, context) {
    const { device, user } = context;
    const path = readPath(reader, scopeOf(context, 'state', { admits: leadsToOperation }), []);
    const operation = path.at(-1)?.node;
    if (!operation || !('input' in operation))
      throw new Unfinished('The command is not whole: it needs an RPC or an action.');
    const target = concrete(path);
    const scope = scopeOf(context, 'state', { admits: (node) => !isKey(node) });
    const edits = reader.peek(() => childrenIn(scope, operation.input))
      ? readAssignments(reader, scope, target)
      : [];
    const input = applyEdits(
      new Branch(operation.input),
      edits.map((edit) => ({ ...edit, path: below(edit.path, operation) })),
    );
    return {
      formats: ['tree', 'table', 'json', 'yaml', 'xml'],
      async run(format) {
        await context.candidate?.flush();
        const output = await device.call(target, input);
        if (output.isEmpty) await user.tell('Done.');
        return output.isEmpty && format?.name === 'table'
          ? []
          : formatData(device, output, [], format);
      },
    };
  },
};

const below = (path: DataPath, operation: OperationSchema) =>
  path.slice(path.findIndex(({ node }) => node === operation) + 1);

/** As Junos calls it. */
export const request: Command = { ...rpc, name: 'request', help: 'The same as "rpc"' };
