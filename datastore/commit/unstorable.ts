// What the decoders let through, since a file may hold it, and a datastore does not take.
import { AnyContent, Branch, type Child, Entries } from '../../yang/data/tree.js';
import { EditError } from '../../yang/edit/apply.js';
import type { Edit } from '../../yang/edit/edit.js';
import type { Diagnostic } from '../../yang/error.js';
import { illegalCharacterIn } from '../../yang/types/characters.js';

export function refuseUnstorable(edits: readonly Edit[]): void {
  for (const [index, { path, content }] of edits.entries()) {
    const fault = firstFault(content);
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

/** A datastore keeps no metadata (RFC 7952), and must not drop it in silence. */
function annotationFault({ annotations: all }: Branch): Diagnostic | undefined {
  if (!all) return undefined;
  for (const annotations of all.values()) {
    for (const [name] of annotations) {
      const message = `The annotation "${name}" cannot be stored: leave it out of the edit.`;
      return { tag: 'unknown-attribute', message, info: { badAttribute: name } };
    }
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
