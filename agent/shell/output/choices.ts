import type { Choice } from '../language/reader.js';
import { quote } from '../language/words.js';
import { type Line, widthOf } from './line.js';

const WIDEST_NAME = 32;
const LEAST_HELP = 20;

/** A choice as it is typed. Marks are never quoted, and a value that looks like one always is. */
export const spell = ({ name, isHint, isMark }: Choice): string =>
  isHint || isMark ? name : quote(name);

/** A line for each, with as much of its help as fits. One alone gets all of it. */
export function describeChoices(choices: readonly Choice[], columns: number): Line[] {
  const names = choices.map(spell);
  const width = names.reduce(
    (most, name) => Math.max(most, Math.min(widthOf(name), WIDEST_NAME)),
    0,
  );
  const isAlone = choices.filter(({ isHint }) => !isHint).length <= 1;
  return choices.flatMap(({ help = '' }, index): Line[] => {
    const name = names[index] ?? '';
    const indent = 4 + Math.max(width, widthOf(name));
    const [first = '', ...rest] = wrap(help, Math.max(columns - indent - 2, LEAST_HELP));
    const more = isAlone ? rest.map((line) => ' '.repeat(indent) + line) : [];
    const text = first + (rest.length > more.length ? '…' : '');
    return [
      [
        '  ',
        { text: name, style: 'heading' },
        text && ' '.repeat(indent - 2 - widthOf(name)) + text,
      ],
      ...more,
    ];
  });
}

function wrap(text: string, width: number): string[] {
  const line = new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S{1,${width}}`, 'g');
  return text.replace(/\s+/g, ' ').match(line) ?? [];
}
