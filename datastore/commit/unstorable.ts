// What the decoders let through, since a file may hold it, and a datastore does not take.
import { DEFAULT_ANNOTATION } from '../../yang/codec/annotations.js';
import {
  type Annotations,
  annotationTarget,
  AnyContent,
  Branch,
  type Child,
  Entries,
} from '../../yang/data/tree.js';
import { EditError } from '../../yang/edit/apply.js';
import type { Edit } from '../../yang/edit/edit.js';
import type { Diagnostic } from '../../yang/error.js';
import { illegalCharacterIn } from '../../yang/types/characters.js';
import { ORIGIN_ANNOTATION } from '../read/origin.js';

export function refuseUnstorable(edits: readonly Edit[]): void {
  for (const [index, { path, content, annotations }] of edits.entries()) {
    const fault = firstFault(content) ?? (annotations && faultAmong(annotations));
    if (fault) throw new EditError(index, { ...fault, path });
  }
}

function firstFault(data: Child | undefined): Diagnostic | undefined {
  if (data instanceof Entries) return firstAmong(Array.from(data));
  if (data instanceof AnyContent) return textFault(data);
  return data instanceof Branch ? (annotationFault(data) ?? firstAmong(data.slots)) : undefined;
}

function firstAmong(children: readonly (Child | undefined)[]): Diagnostic | undefined {
  for (const child of children) {
    const fault = typeof child === 'object' ? firstFault(child) : undefined;
    if (fault) return fault;
  }
  return undefined;
}

function annotationFault({ schema, annotations: all }: Branch): Diagnostic | undefined {
  if (!all) return undefined;
  for (const [target, annotations] of all) {
    const fault = faultAmong(annotations, schema.kind === 'root' && target === annotationTarget());
    if (fault) return fault;
  }
  return undefined;
}

/** What a reply says of a node's origin and default is worked out as it is read (RFC 8342 5.3.4). */
function faultAmong(annotations: Annotations, isOfRoot = false): Diagnostic | undefined {
  for (const name of annotations.keys()) {
    if (!isOfRoot && name !== ORIGIN_ANNOTATION && name !== DEFAULT_ANNOTATION) continue;
    const reason = isOfRoot ? 'the datastore itself is no data node' : 'the agent works it out';
    const message = `The annotation "${name}" cannot be stored, since ${reason}: leave it out of the edit.`;
    return { tag: 'unknown-attribute', message, info: { badAttribute: name } };
  }
  return undefined;
}

/** One JSON escape. The halves of a surrogate pair meet again in the result. */
const ESCAPE = /\\(?:u[\da-f]{4}|[^u])/gi;

/** What came as JSON must also be fit to be sent as XML. */
function textFault({ source }: AnyContent): Diagnostic | undefined {
  if (source.encoding === 'tree') return undefined;
  const character = illegalCharacterIn(
    source.encoding === 'json'
      ? source.text.replace(ESCAPE, (escape) => JSON.parse(`"${escape}"`) as string)
      : source.text,
  );
  if (!character) return undefined;
  const message = `An anydata or anyxml value contains ${character}, which cannot be stored (RFC 7950 9.4).`;
  return { tag: 'invalid-value', message };
}
