import { findLink, type Link } from './links.js';

/** `findLink` that asks only once about each link: for one pass over many entries. */
export function linkFinder(): typeof findLink {
  const found = new Map<string | number, Link | undefined>();
  return (nameOrIndex) => {
    if (!found.has(nameOrIndex)) found.set(nameOrIndex, findLink(nameOrIndex));
    return found.get(nameOrIndex);
  };
}
