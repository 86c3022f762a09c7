// What can be told of a module without compiling it. A text with faults gives what little it can.
import { parseHeader, parseYang } from './parse.js';
import { Problems } from './problems.js';
import { Scanner } from './scanner.js';
import { all, revisionOf } from './statement.js';

export interface Outline {
  readonly revision?: string;
  readonly imports: readonly string[];
  readonly includes: readonly string[];
  readonly features: readonly string[];
  /** Whether it has nodes, augments or deviations, and not only definitions to lend. */
  readonly shapesTree: boolean;
  readonly onlyDeviates: boolean;
}

export interface Header extends Pick<Outline, 'revision' | 'imports' | 'includes'> {
  /** Of the module, or of the one that the submodule belongs to. Empty if it cannot be read. */
  readonly module: string;
  readonly isSubmodule: boolean;
}

const headers = new WeakMap<object, Header>();

/** It does not read the body, and so costs far less than `outlineOf`. */
export function headerOf(source: { readonly text: string }): Header {
  const known = headers.get(source);
  if (known) return known;
  const root = parseHeader(source.text);
  const named = (keyword: string) => (root ? all(root, keyword) : []).map((each) => each.argument);
  const header = {
    module: named('belongs-to')[0] ?? topNameOf(source.text),
    isSubmodule: root?.keyword === 'submodule',
    revision: root && revisionOf(root),
    imports: named('import'),
    includes: named('include'),
  };
  headers.set(source, header);
  return header;
}

const SHAPING =
  /^(container|list|leaf|leaf-list|choice|any\w+|uses|rpc|notification|augment|deviation)$/;

export function outlineOf(source: { readonly text: string; readonly file?: string }): Outline {
  const root = parseYang(source, new Problems());
  if (!root)
    return { imports: [], includes: [], features: [], shapesTree: false, onlyDeviates: false };
  const shaping = root.children.filter(({ keyword }) => SHAPING.test(keyword));
  return {
    revision: revisionOf(root),
    imports: all(root, 'import').map(({ argument }) => argument),
    includes: all(root, 'include').map(({ argument }) => argument),
    features: all(root, 'feature').map(({ argument }) => argument),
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
