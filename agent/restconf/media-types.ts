// RFC 8040 5.2.
import type { Request } from 'express';
import type { Encoding } from '../../yang/codec/decoding.js';
import { HttpError } from './errors.js';

export interface BodyType {
  readonly encoding: Encoding;
  /** RFC 8072. */
  readonly isYangPatch: boolean;
}

/** JSON comes first, which makes it the answer to a client that takes anything. */
const TYPES = new Map<string, BodyType>([
  ['application/yang-data+json', { encoding: 'json', isYangPatch: false }],
  ['application/yang-data+xml', { encoding: 'xml', isYangPatch: false }],
  ['application/json', { encoding: 'json', isYangPatch: false }],
  ['application/xml', { encoding: 'xml', isYangPatch: false }],
  ['application/yang-patch+json', { encoding: 'json', isYangPatch: true }],
  ['application/yang-patch+xml', { encoding: 'xml', isYangPatch: true }],
]);

export const PATCH_TYPES = [...TYPES.keys()].filter((type) => type.includes('yang')).join(', ');

const withCharset = (type: string) => `${type};charset=utf-8`;
/** With the parameter, so that a client may name it too. */
const OFFERS = new Map([...TYPES].map(([type, { encoding }]) => [withCharset(type), encoding]));

/** The pagination draft's type for several entries, which have no one root element. */
export const XML_LIST = 'application/yang-data+xml-list';
OFFERS.set(withCharset(XML_LIST), 'xml');

const acceptedType = (request: Request) => request.accepts([...OFFERS.keys()]) || '';

export function acceptedEncoding(request: Request): Encoding | undefined {
  return OFFERS.get(acceptedType(request));
}

export const prefersXmlList = (request: Request): boolean =>
  acceptedType(request) === withCharset(XML_LIST);

/** Throws a 406. */
export function replyEncoding(request: Request): Encoding {
  return acceptedEncoding(request) ?? notAcceptable('application/yang-data+json');
}

/** For a resource that has only one type. Throws a 406. */
export function demandAccepted(request: Request, type: string): void {
  if (!request.accepts(withCharset(type))) notAcceptable(type);
}

function notAcceptable(type: string): never {
  const message = `No type in the Accept header is available here. Send "Accept: ${type}".`;
  throw new HttpError(406, 'invalid-value', message);
}

/** Throws a 415. */
export function bodyTypeOf({ method, headers }: Request): BodyType {
  const given = headers['content-type']?.split(';')[0]?.trim().toLowerCase();
  const type = TYPES.get(given ?? '');
  if (type && (method === 'PATCH' || !type.isYangPatch)) return type;
  const fault = given ? `${method} takes no body of type ${given}` : 'The body has no type';
  const message = `${fault}. Add the header "Content-Type: application/yang-data+json", or "Content-Type: application/yang-data+xml".`;
  const patches = method === 'PATCH' ? { 'Accept-Patch': PATCH_TYPES } : {};
  throw new HttpError(415, 'invalid-value', message, patches);
}
