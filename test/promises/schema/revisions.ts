// RFC 7950 11: every published change of a module has a revision statement of its own.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { meaningOf } from '../../../yang/revisions/statements.js';
import { parseYang } from '../../../yang/syntax/parse.js';
import { Problems } from '../../../yang/syntax/problems.js';
import { all } from '../../../yang/syntax/statement.js';

/** For each shipped module, a line of `revisionLine`. */
export function revisionLines(checkout: string): string[] {
  const folder = join(checkout, 'yang/modules');
  return readdirSync(folder).map((file) => revisionLine(readFileSync(join(folder, file), 'utf8')));
}

/** `NAME DIGEST REVISION…`, newest first. Comments and layout do not enter the digest. */
export function revisionLine(text: string): string {
  const root = parseYang({ text }, new Problems())!;
  const digest = createHash('sha256').update(meaningOf(root)).digest('hex');
  const revisions = all(root, 'revision').map(({ argument }) => argument);
  return [root.argument, digest.slice(0, 16), ...revisions.sort().reverse()].join(' ');
}

export function revisionBreaks(released: readonly string[], today: readonly string[]): string[] {
  return released.flatMap((line) => {
    const [name, digest, ...revisions] = line.split(' ');
    const now = today.find((each) => each.startsWith(`${name} `));
    if (!now) return `${name} is gone`;
    const [, digestNow, ...revisionsNow] = now.split(' ');
    const dropped = revisions.filter((revision) => !revisionsNow.includes(revision));
    if (dropped.length > 0) return `${name} has lost its revision ${dropped.join(' and ')}`;
    const isRevised = revisionsNow[0] !== revisions[0];
    return digestNow === digest || isRevised
      ? []
      : `${name} has changed, and needs a revision after ${revisions[0]}`;
  });
}
