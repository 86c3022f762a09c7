// What a migration's function has done can only be told by comparing the configuration before and
// after. There may be no room for a copy, so a count of each node and a digest stand in for it.
import { createHash } from 'node:crypto';
import type { Work } from '../../yang/work.js';
import {
  type Document,
  instancesOf,
  isObject,
  memberFor,
  nameOf,
  type NodeName,
} from './document.js';

export interface Census {
  /** By schema path. */
  readonly counts: ReadonlyMap<string, number>;
  readonly digest: string;
}

export function* censusOf(document: Document): Work<Census> {
  const counts = new Map<string, number>();
  const hash = createHash('sha1');
  const open = new Set<Document>();

  function* visit(object: Document, at: string, parent?: NodeName): Work<void> {
    open.add(object);
    for (const member of Object.keys(object).sort()) {
      const name = nameOf(member, parent?.module);
      const path = `${at}/${memberFor(name, parent)}`;
      for (const each of instancesOf(object[member])) {
        counts.set(path, (counts.get(path) ?? 0) + 1);
        hash.update(`${path}\0${isObject(each) ? '' : typeof each + String(each)}\0`);
        if (isObject(each) && !open.has(each)) yield* visit(each, path, name);
        yield;
      }
    }
    open.delete(object);
  }

  yield* visit(document, '');
  return { counts, digest: hash.digest('hex') };
}

/** How many instances have gone, for each node but those whose parent has gone altogether. */
export function lossesBetween(before: Census, after: Census): [path: string, count: number][] {
  return [...before.counts].flatMap(([path, count]) => {
    const parent = path.slice(0, path.lastIndexOf('/'));
    const lost = count - (after.counts.get(path) ?? 0);
    return lost > 0 && (parent === '' || after.counts.has(parent)) ? [[path, lost]] : [];
  });
}
