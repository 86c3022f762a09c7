import { Branch, type Child, Entries } from '../../yang/data/tree.js';
import type { Edit } from '../../yang/edit/edit.js';
import { YangError } from '../../yang/error.js';

/** A datastore keeps no metadata (RFC 7952), and must not drop it in silence. */
export function refuseAnnotations(edits: readonly Edit[]): void {
  for (const { path, content } of edits) {
    const name = firstAnnotation(content);
    if (name === undefined) continue;
    const message = `The annotation "${name}" cannot be stored: leave it out of the edit.`;
    throw new YangError({ tag: 'unknown-attribute', message, path, info: { badAttribute: name } });
  }
}

function firstAnnotation(data: Child | undefined): string | undefined {
  if (data instanceof Entries) return firstAmong(Array.from(data));
  if (!(data instanceof Branch)) return undefined;
  if (data.annotations) {
    for (const annotations of data.annotations.values())
      for (const [name] of annotations) return name;
  }
  return firstAmong(data.slots);
}

function firstAmong(children: readonly (Child | undefined)[]): string | undefined {
  for (const child of children) {
    const name = typeof child === 'object' ? firstAnnotation(child) : undefined;
    if (name !== undefined) return name;
  }
  return undefined;
}
