// Gathers the declarations that a checkout's entry points reach into one sorted file.
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { entryPointsOf, exportsOf, isForeign, programOf, targetOf } from './entry-points.js';

/** By file name: `declarations.d.ts`, and a list of exports for each entry point. */
export async function declarationsOf(checkout: string): Promise<Map<string, string>> {
  const entries = entryPointsOf(checkout);
  const program = declarationProgram(entries.map(({ source }) => source));
  const checker = program.getTypeChecker();
  const names = new Map<ts.Symbol, string>();

  /** Two files may declare the same name. */
  function nameOf(symbol: ts.Symbol): string {
    let name = names.get(symbol) ?? symbol.name;
    while (!names.has(symbol) && [...names.values()].includes(name)) name += '_';
    names.set(symbol, name);
    return name;
  }

  function textOf(node: ts.Node): string {
    const found = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    const symbol = found && targetOf(checker, found);
    if (symbol && !isForeign(symbol) && statementsOf(symbol).length > 0) return nameOf(symbol);
    let [text, end] = ['', node.getStart()];
    const source = node.getSourceFile().text;
    node.forEachChild((child) => {
      text += source.slice(end, child.getStart()) + textOf(child);
      end = child.end;
    });
    return (text + source.slice(end, node.end)).replace(/^import\("\.[^"]*"\)\./, '');
  }

  const files = new Map<string, string>();
  for (const { name, source } of entries) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(source)!)!;
    const values = checker.getTypeOfSymbol(module).getProperties();
    const lines = exportsOf(program, source).map((symbol) => {
      const inner = nameOf(targetOf(checker, symbol));
      const kind = values.some((value) => value.name === symbol.name) ? '' : 'type ';
      return kind + (inner === symbol.name ? inner : `${inner} as ${symbol.name}`);
    });
    files.set(`${name}.d.ts`, `export {\n${lines.sort().join()}} from './declarations.js';`);
  }

  // The map grows as each text names further symbols.
  const texts = new Map<string, string>();
  for (const [symbol, name] of names) {
    const statements = statementsOf(symbol).map((each) => textOf(each).replace(/^export /, ''));
    texts.set(name, statements.map((text) => `export ${text}`).join('\n'));
  }
  const sorted = [...texts.keys()].sort().map((name) => texts.get(name));
  files.set('declarations.d.ts', sorted.join('\n'));

  const style = { ...(await resolveConfig(import.meta.filename)), parser: 'typescript' };
  for (const [name, text] of files) files.set(name, await format(text, style));
  return files;
}

function declarationProgram(sources: string[]): ts.Program {
  const emitted = new Map<string, string>();
  programOf(sources).emit(undefined, (path, text) => emitted.set(path, text));
  // An import prefers `a.ts` to `a.d.ts`, so the declarations take the place of the sources.
  const files = [...emitted].map(
    ([path, text]) => [path.replace(/\.d\.ts$/, '.ts'), text] as const,
  );
  return programOf(sources, new Map(files));
}

/** The top-level statements that declare it. */
function statementsOf({ declarations = [] }: ts.Symbol): ts.Node[] {
  return declarations
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent && ts.isSourceFile(node.parent));
}
