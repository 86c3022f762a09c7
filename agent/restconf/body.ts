import { constants } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import { decodeText } from '../../yang/document/decode-text.js';
import type { BodyOptions } from '../../yang/document/resource.js';
import { badRequest, HttpError } from './errors.js';
import type { Exchange } from './exchange.js';
import { bodyTypeOf } from './media-types.js';
import type { DataPath } from '../../yang/data/path.js';

export interface Body {
  readonly text: string;
  readonly isYangPatch: boolean;
  /** For the decoders. */
  readonly options: BodyOptions;
}

/** The body of a write to `target`. */
export async function requiredBody(exchange: Exchange, target: DataPath): Promise<Body> {
  const body = await optionalBody(exchange, target);
  if (body) return body;
  throw badRequest(`${exchange.request.method} needs a body that holds the data.`);
}

/** `target` is absent for the input of an operation. */
export async function optionalBody(
  exchange: Exchange,
  target?: DataPath,
): Promise<Body | undefined> {
  const { request, response, services, admission } = exchange;
  const { headers } = request;
  const { limits } = services;
  const announced = Number(headers['content-length'] ?? 0);
  if (announced === 0 && !headers['transfer-encoding']) return undefined;

  // What the headers give away is refused before the body is sent.
  const maxBytes = Math.min(limits['message-bytes'], constants.MAX_STRING_LENGTH);
  let admitted = 0;
  const admit = (length: number) => {
    if (length <= admitted) return;
    if (target) admission.checkWrite(target, length);
    if (length > maxBytes) throw tooBig(maxBytes);
    admission.charge((length - admitted) * COPIES_OF_BODY);
    admitted = length;
  };
  admit(announced);
  if (announced > 0) bodyTypeOf(request);
  if ((headers['content-encoding'] ?? 'identity') !== 'identity') {
    throw new HttpError(415, 'invalid-value', 'Send the body without a Content-Encoding.');
  }
  if (headers.expect) response.writeContinue();

  const bytes = await receive(request, announced, admit, limits['hello-seconds']);
  if (bytes.length === 0) return undefined;
  const { encoding, isYangPatch } = bodyTypeOf(request);
  const decoding = target ? admission.decodingOfEdits : admission.decoding;
  const options = { ...decoding, encoding, bareEntries: true };
  return { text: decodeText(bytes), isYangPatch, options };
}

/** Its bytes, and its text at up to two bytes a character. */
const COPIES_OF_BODY = 3;

const tooBig = (maxBytes: number) =>
  new HttpError(413, 'too-big', `The body is larger than the limit of ${maxBytes} bytes.`);

/** `admit` throws if the body may not have that length. */
function receive(
  request: IncomingMessage,
  announced: number,
  admit: (length: number) => void,
  seconds: number,
) {
  return new Promise<Buffer>((resolve, reject) => {
    let buffer = Buffer.allocUnsafe(announced);
    let length = 0;
    const take = (piece: Buffer) => {
      const needed = length + piece.length;
      try {
        admit(needed);
      } catch (error) {
        return finish(error as Error);
      }
      if (needed > buffer.length) {
        const larger = Buffer.allocUnsafe(2 * needed);
        buffer.copy(larger, 0, 0, length);
        buffer = larger;
      }
      length += piece.copy(buffer, length);
      stall.refresh();
    };
    const giveUp = () => {
      const message = `No more of the body came for ${seconds} seconds.`;
      finish(new HttpError(408, 'malformed-message', message, { Connection: 'close' }));
    };
    const stall = setTimeout(() => {
      // The agent itself may have been too busy to read: look once more.
      const before = length;
      setImmediate(() => length === before && giveUp());
    }, seconds * 1000);
    const broken = () => finish(badRequest('The connection ended inside the body.'));
    // The listeners go, so that the request does not keep the bytes through the commit.
    const finish = (error?: Error) => {
      clearTimeout(stall);
      request.off('data', take).off('end', finish).off('close', broken);
      if (error) reject(error);
      else resolve(buffer.subarray(0, length));
    };
    request.on('data', take).on('end', finish).on('close', broken);
    if (request.destroyed) broken();
  });
}
