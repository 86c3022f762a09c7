import { type CharacterSet, rangesOf } from '../patterns/character-set.js';
import { characterTest } from '../patterns/native-matcher.js';
import { parsePattern, type PatternNode } from '../patterns/parse-pattern.js';

const READABLE = Array.from('abcdefghijklmnopqrstuvwxyz1234567890ABCDEFGHIJKLMNOPQRSTUVWXYZ-_.:');
const ATTEMPTS = 300;
const LONGEST = 10_000;

/** Texts that an XSD pattern is likely to match, the plainest first. Always the same ones. */
export function* textsMatching(source: string, leastLength: number): Generator<string, void> {
  const alphabets = new Map<CharacterSet, string[]>();
  let seed = 1;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const pick = (count: number) =>
      attempt < 4 ? 0 : (seed = (seed * 48_271) % 0x7fffffff) % count;
    let length = 0;
    const write = (node: PatternNode): string => {
      if (node.kind === 'anchor' || length > LONGEST) return '';
      if (node.kind === 'set') {
        const alphabet = alphabets.get(node.set) ?? alphabetOf(node.set);
        alphabets.set(node.set, alphabet);
        length++;
        return alphabet[pick(alphabet.length)] ?? '';
      }
      if (node.kind === 'sequence') return node.parts.map(write).join('');
      if (node.kind !== 'repeat') return write(node.parts[pick(node.parts.length)] as PatternNode);
      const wanted = node.min + (attempt < 4 ? attempt >> 1 : pick(4));
      let text = '';
      for (let count = 0; count < Math.min(node.max, LONGEST); count++) {
        if (count >= wanted && (length >= leastLength || pick(4 * leastLength + 4) === 1)) break;
        const part = write(node.body);
        if (part === '' && count >= node.min) break;
        text += part;
      }
      return text;
    };
    // Whether "^" and "$" are anchors depends on the module, so both readings are tried.
    const anchored = attempt % 2 === 1 && !/[$^][?*+{]/.test(source);
    yield write(parsePattern(source, anchored));
  }
}

function alphabetOf(set: CharacterSet): string[] {
  const has = characterTest(set);
  const readable = READABLE.filter((character) => has(character.charCodeAt(0)));
  if (readable.length > 0) return readable;
  const firsts = rangesOf(set, 0xd7ff).filter(([, last]) => last >= 0x20);
  return firsts.map(([first]) => String.fromCharCode(Math.max(first, 0x20)));
}
