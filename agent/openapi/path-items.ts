// The methods of each kind of resource: RFC 8040 4.
import type { DataSchema, OperationSchema, RootSchema } from '../../yang/schema/schema.js';
import { emptyStatusOf } from '../restconf/resources/protocol-operations.js';
import { contentOf, PATCH_TYPE, refer } from './common.js';
import { type JsonSchemas, objectOf } from './json-schemas.js';
import { type JsonSchema, prose } from '../../yang/json-schema/value-schemas.js';

export type Operations = Record<string, object>;

const parameters = (...names: (string | false)[]) =>
  names.flatMap((name) => (name ? refer('parameters', name) : []));
const responses = (successes: object) => ({ ...successes, default: refer('responses', 'error') });
const bodyOf = (schema: JsonSchema) => ({ required: true, content: contentOf(schema) });
const qualified = ({ module, name }: DataSchema) => `${module.name}:${name}`;
const isOrdered = (node: DataSchema | RootSchema) => 'orderedByUser' in node && node.orderedByUser;

/** A message with one instance of the node. That of a list or leaf-list is an array of one. */
function instanceOf(schemas: JsonSchemas, node: DataSchema | RootSchema): JsonSchema {
  if (node.kind === 'root') return objectOf('ietf-restconf:data', schemas.branch(node));
  const one = 'maxElements' in node && { minItems: 1, maxItems: 1 };
  return objectOf(qualified(node), { ...schemas.member(node), ...one });
}

function read(node: DataSchema | RootSchema, reply: JsonSchema, ...more: string[]) {
  const holdsNodes = 'dataChildren' in node;
  return {
    summary: node.kind === 'root' ? 'Read all data' : `Read ${node.name}`,
    description: node.kind === 'root' ? undefined : prose(node.description),
    parameters: parameters(
      'content',
      'with-defaults',
      holdsNodes && 'depth',
      holdsNodes && 'fields',
      holdsNodes && 'sublist-limit',
      ...more,
    ),
    responses: responses({ 200: { description: 'The data.', content: contentOf(reply) } }),
  };
}

/** A list or leaf-list without keys in the URL. */
export function wholeListOperations(schemas: JsonSchemas, node: DataSchema): Operations {
  const paging = ['limit', 'offset', 'where', 'sort-by', 'direction'];
  if (node.kind === 'list') paging.push('cursor');
  if ('orderedByUser' in node && !node.orderedByUser) paging.push('locale');
  const get = read(node, objectOf(qualified(node), schemas.member(node)), ...paging);
  return { get: { ...get, summary: `Read every ${node.name}` } };
}

/** `children` are those that the document is about. */
export function dataOperations(
  schemas: JsonSchemas,
  node: DataSchema | RootSchema,
  children: readonly DataSchema[],
): Operations {
  const message = instanceOf(schemas, node);
  const get = read(node, message);
  if (node.kind !== 'root' && (!node.config || (node.kind === 'leaf' && node.isKey)))
    return { get };

  const name = node.kind === 'root' ? 'the configuration' : node.name;
  const [created, done] = [{ description: 'Created.' }, { description: 'Done.' }];
  const put = {
    summary: `Create or replace ${name}`,
    parameters: parameters('If-Match', ...(isOrdered(node) ? ['insert', 'point'] : [])),
    requestBody: bodyOf(message),
    responses: responses({ 201: created, 204: done }),
  };
  const status = contentOf(refer('schemas', 'yang-patch-status'));
  const patch = {
    summary: `Merge into ${name}, or apply a YANG Patch`,
    parameters: parameters('If-Match'),
    requestBody: {
      required: true,
      content: { ...contentOf(message), [PATCH_TYPE]: { schema: refer('schemas', 'yang-patch') } },
    },
    responses: responses({
      200: { description: 'The YANG Patch was applied.', content: status },
      204: done,
    }),
  };
  const creatable = children.filter(
    (child) => child.config && !(child.kind === 'leaf' && child.isKey),
  );
  const post = creatable.length > 0 && {
    summary: `Create a child of ${name}`,
    parameters: parameters(...(creatable.some(isOrdered) ? ['insert', 'point'] : [])),
    requestBody: bodyOf({ oneOf: creatable.map((child) => instanceOf(schemas, child)) }),
    responses: responses({ 201: created }),
  };
  const remove = node.kind !== 'root' && {
    summary: `Delete ${name}`,
    parameters: parameters('If-Match'),
    responses: responses({ 204: done }),
  };
  return { get, put, patch, ...(post && { post }), ...(remove && { delete: remove }) };
}

/** An RPC or an action. */
export function callOperations(schemas: JsonSchemas, operation: OperationSchema): Operations {
  const [input, output] = [operation.input, operation.output].map((side) =>
    side.dataChildren.length === 0
      ? undefined
      : contentOf(objectOf(`${operation.module.name}:${side.kind}`, schemas.branch(side))),
  );
  const post = {
    summary: `Invoke ${operation.name}`,
    description: prose(operation.description),
    requestBody: input && { content: input },
    responses: responses({
      [emptyStatusOf(operation)]: { description: 'Done, with no output.' },
      ...(output && { 200: { description: 'The output.', content: output } }),
    }),
  };
  return { post };
}
