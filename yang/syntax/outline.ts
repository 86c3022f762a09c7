// What can be told of a module without compiling it. A text with faults gives what little it can.
import { parseYang } from './parse.js';
import { Problems } from './problems.js';
import { Scanner } from './scanner.js';
import { all, revisionOf } from './statement.js';

export interface Outline {
  readonly revision?: string;
  readonly imports: readonly string[];
  readonly includes: readonly string[];
  /** Whether it has nodes, augments or deviations, and not only definitions to lend. */
  readonly shapesTree: boolean;
  readonly onlyDeviates: boolean;
}

const SHAPING =
  /^(container|list|leaf|leaf-list|choice|any\w+|uses|rpc|notification|augment|deviation)$/;

export function outlineOf(source: { readonly text: string; readonly file?: string }): Outline {
  const root = parseYang(source, new Problems());
  if (!root) return { imports: [], includes: [], shapesTree: false, onlyDeviates: false };
  const shaping = root.children.filter(({ keyword }) => SHAPING.test(keyword));
  return {
    revision: revisionOf(root),
    imports: all(root, 'import').map(({ argument }) => argument),
    includes: all(root, 'include').map(({ argument }) => argument),
    shapesTree: shaping.length > 0,
    onlyDeviates: shaping.length > 0 && shaping.every(({ keyword }) => keyword === 'deviation'),
  };
}

/** The name of the module or submodule, read from its first statement alone. */
export function topNameOf(text: string): string {
  const scanner = new Scanner(text, undefined);
  const read = () => {
    scanner.peek();
    scanner.word();
    return scanner.atQuote() ? scanner.quoted() : scanner.word();
  };
  return new Problems().attempt(undefined, read) ?? '';
}
