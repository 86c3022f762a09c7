import type { DataPath } from '../../yang/data/path.js';
import type { Diagnostic } from '../../yang/error.js';

const LONGEST_TEXT = 8192;

function cut(text: string): string;
function cut(text: string | undefined): string | undefined;
function cut(text: string | undefined): string | undefined {
  if (text === undefined || text.length <= LONGEST_TEXT) return text;
  // Not between the halves of a surrogate pair.
  return `${text.slice(0, LONGEST_TEXT).replace(/[\ud800-\udbff]$/, '')}…`;
}

/** Ends before a key that is too long to repeat. */
function cutPath(path: DataPath): DataPath {
  const end = path.findIndex(({ keys }) =>
    keys?.some((key) => typeof key === 'string' && key.length > LONGEST_TEXT),
  );
  return end < 0 ? path : path.slice(0, end);
}

/** An error quotes the request, which may be of any size, and a reply holds up to a hundred. */
export function abridged(diagnostic: Diagnostic): Diagnostic {
  const { message, path, info } = diagnostic;
  return {
    ...diagnostic,
    message: cut(message),
    path: path && cutPath(path),
    info: info && {
      ...info,
      badAttribute: cut(info.badAttribute),
      badElement: cut(info.badElement),
      badNamespace: cut(info.badNamespace),
      nonUnique: info.nonUnique?.map(cutPath),
    },
  };
}
