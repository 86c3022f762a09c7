// What every resource shares: RFC 8040 4.8 and 7.1, and RFC 8072.
import { DIRECTIONS } from '../../datastore/paging/request.js';
import { WITH_DEFAULTS } from '../../datastore/read/request.js';
import { objectOf } from './json-schemas.js';
import type { JsonSchema } from '../../yang/json-schema/value-schemas.js';

const DATA_TYPE = 'application/yang-data+json';
export const PATCH_TYPE = 'application/yang-patch+json';

const STRING = { type: 'string' };
const among = (...names: string[]) => ({ type: 'string', enum: names });
const arrayOf = (properties: object, required: string[]) => ({
  type: 'array',
  items: { type: 'object', properties, required },
});
const query = (name: string, description: string, schema: JsonSchema) =>
  [name, { name, in: 'query', description, schema }] as const;
const header = (name: string, description: string) =>
  [name, { name, in: 'header', description, schema: STRING }] as const;

const PLACES = among('first', 'last', 'before', 'after');

export const PARAMETERS = Object.fromEntries<object>([
  query('content', 'Configuration, state or both.', among('config', 'nonconfig', 'all')),
  query('depth', 'The levels to return.', { type: 'integer', minimum: 1, maximum: 65535 }),
  query('fields', 'The nodes to return, such as `name;address(ip)`.', STRING),
  query('with-defaults', 'How default values are reported.', among(...WITH_DEFAULTS)),
  query('limit', 'The most entries to return.', { type: 'integer', minimum: 1 }),
  query('offset', 'The entries to skip.', { type: 'integer', minimum: 0 }),
  query('where', 'An XPath condition that each entry must meet.', STRING),
  query('sort-by', 'The path from an entry to the leaf that orders it.', STRING),
  query('locale', 'The alphabet to sort by, such as `sv_SE` or `en-u-kn`.', STRING),
  query('direction', 'Which way the list is walked.', among(...DIRECTIONS)),
  query('cursor', 'The entry to start at: `next` or `previous` of another page.', STRING),
  query('sublist-limit', 'The most entries of each list below.', { type: 'integer', minimum: 1 }),
  query('insert', 'Where the entry goes in a list that the user orders.', PLACES),
  query('point', 'The path of the entry that `before` or `after` refers to.', STRING),
  header('If-Match', 'Write only if the resource still has this entity tag.'),
]);

const ERRORS = objectOf(
  'error',
  arrayOf(
    {
      'error-type': among('transport', 'rpc', 'protocol', 'application'),
      'error-tag': STRING,
      'error-app-tag': STRING,
      'error-path': STRING,
      'error-message': STRING,
      'error-info': { type: 'object' },
    },
    ['error-type', 'error-tag'],
  ),
);

const EDITS = arrayOf(
  {
    'edit-id': STRING,
    operation: among('create', 'delete', 'insert', 'merge', 'move', 'replace', 'remove'),
    target: STRING,
    point: STRING,
    where: PLACES,
    value: { type: 'object' },
  },
  ['edit-id', 'operation', 'target'],
);

export const SCHEMAS = {
  errors: objectOf('ietf-restconf:errors', ERRORS),
  'yang-patch': objectOf('ietf-yang-patch:yang-patch', {
    type: 'object',
    properties: { 'patch-id': STRING, comment: STRING, edit: EDITS },
    required: ['patch-id'],
  }),
  'yang-patch-status': objectOf('ietf-yang-patch:yang-patch-status', objectOf('patch-id', STRING)),
};

export const refer = (section: string, name: string) => ({
  $ref: `#/components/${section}/${name}`,
});

export const contentOf = (schema: JsonSchema) => ({ [DATA_TYPE]: { schema } });

export const RESPONSES = {
  error: {
    description: 'The request failed, and nothing has changed.',
    content: contentOf({
      anyOf: [refer('schemas', 'errors'), refer('schemas', 'yang-patch-status')],
    }),
  },
};
