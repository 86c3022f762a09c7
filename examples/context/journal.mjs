import { appendFileSync } from 'node:fs';

export function createJournal() {
  let line = 0;
  return (text) => appendFileSync('journal.txt', `${++line} ${text}\n`);
}
