import { Branch, type Child } from '../../yang/data/branch.js';
import { Entries } from '../../yang/data/entries.js';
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
  if (!(data instanceof Branch || data instanceof Entries)) return undefined;
  if (data instanceof Branch && data.annotations) {
    for (const annotations of data.annotations.values())
      for (const [name] of annotations) return name;
  }
  for (const child of data instanceof Branch ? data.slots : data) {
    const name = typeof child === 'object' ? firstAnnotation(child) : undefined;
    if (name !== undefined) return name;
  }
  return undefined;
}
