import { maxHeaderSize, STATUS_CODES } from 'node:http';
import type { ErrorTag } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import { errorsOutline } from './errors.js';
import { writeOutline } from './outline.js';

type Refusal = readonly [status: number, tag: ErrorTag, message: string];

const NOT_HTTP: Refusal = [
  400,
  'malformed-message',
  'The request is not valid HTTP/1.1. Percent-encode spaces and non-ASCII letters in the URL.',
];

const REFUSALS: Readonly<Record<string, Refusal>> = {
  ERR_HTTP_REQUEST_TIMEOUT: [408, 'malformed-message', 'The headers did not come in time.'],
  HPE_HEADER_OVERFLOW: [431, 'too-big', `The URL and the headers are over ${maxHeaderSize} bytes.`],
};

/** The whole HTTP response to what Node could not parse. Its own would give no reason. */
export function malformedRequestReply(
  schema: Schema,
  { code = '' }: NodeJS.ErrnoException,
): string {
  const [status, tag, message] = REFUSALS[code] ?? NOT_HTTP;
  const errors = errorsOutline([{ layer: 'transport', tag, message }]);
  const body = writeOutline(schema, { 'ietf-restconf:errors': errors }, 'json').join('');
  return [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    'Cache-Control: no-cache',
    'Connection: close',
    'Content-Type: application/yang-data+json',
    `Content-Length: ${Buffer.byteLength(body)}`,
    '',
    body,
  ].join('\r\n');
}
