import { homedir } from 'node:os';

export interface CommandLine {
  /** Without their quotes. The last is being typed, and may be empty. */
  readonly words: string[];
  /** The quote that is not closed yet. */
  readonly quote?: string;
}

const PART = /(\s+)|\\(.?)|'([^']*)('?)|"((?:\\.|[^"])*)("?)|[^\s\\'"]+/gs;

/** As a POSIX shell reads it, with `~` and exported variables as its only expansions. */
export function readCommandLine(line: string): CommandLine {
  const words: string[] = [];
  let [word, quote]: [string, string?] = [''];
  for (const match of line.trimStart().matchAll(PART)) {
    const [text, space, escaped, single, singleEnd, double, doubleEnd] = match;
    if (space) {
      words.push(word);
      word = '';
    } else {
      const plain = word === '' ? text.replace(/^~(?=\/)/, homedir) : text;
      word += escaped ?? single ?? expand(double ?? plain);
    }
    quote = singleEnd === '' ? "'" : doubleEnd === '' ? '"' : undefined;
  }
  return { words: [...words, word], quote };
}

const expand = (text: string) =>
  text.replace(
    /\\([\\"$`])|\$(?:(\w+)|\{(\w+)\})/g,
    (all, escaped?: string, bare?: string, braced?: string) =>
      escaped ?? process.env[bare ?? braced ?? ''] ?? all,
  );

/** So that the shell reads it back as this text, inside `quote` or outside any. */
export function escapeWord(text: string, quote?: string): string {
  if (quote === "'") return text.replaceAll("'", `'\\''`);
  if (quote === '"') return text.replace(/[\\"$`]/g, '\\$&').replaceAll('!', '"\\!"');
  return text.replace(/[^\p{L}\p{N}_.:/@%+=,-]/gu, '\\$&');
}
