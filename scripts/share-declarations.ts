// Adapters that use the same modules get the same declarations. Those are written once.
import ts from 'typescript';

interface Declaration {
  readonly name: string;
  /** With its comment. */
  readonly text: string;
  readonly uses: readonly string[];
}

type Declarations = ReadonlyMap<string, Declaration>;

function parse(text: string): Declarations {
  const { statements } = ts.createSourceFile('', text, ts.ScriptTarget.Latest);
  const declarations = statements.map((statement): Declaration => {
    const uses = new Set<string>();
    const visit = (node: ts.Node): void => {
      if (ts.isTypeReferenceNode(node) && ts.isIdentifier(node.typeName)) {
        uses.add(node.typeName.text);
      }
      node.forEachChild(visit);
    };
    visit(statement);
    uses.delete('Record');
    const { name } = statement as ts.InterfaceDeclaration | ts.TypeAliasDeclaration;
    return { name: name.text, text: text.slice(statement.pos, statement.end), uses: [...uses] };
  });
  return new Map(declarations.map((declaration) => [declaration.name, declaration]));
}

/** Equal for two declarations only if all that they use is equal too. */
function meaningOf(name: string, file: Declarations): string {
  const { text = '', uses = [] } = file.get(name) ?? {};
  return [text, ...uses.map((used) => meaningOf(used, file))].join();
}

/**
 * Takes generated files by their paths. `common` has what two or more of them declared alike, and
 * `files` has the rest of each, and passes on what it finds at `importOf(path)`.
 */
export function shareDeclarations(
  texts: ReadonlyMap<string, string>,
  importOf: (path: string) => string,
): { common: string; files: Map<string, string> } {
  const parsed = Array.from(texts, ([path, text]) => {
    const [, header = '', rest = ''] = /^(.*\n)([^]*)$/.exec(text) ?? [];
    return { path, header, file: parse(rest) };
  });
  const common = new Map<string, Declaration>();
  const isCommon = (name: string, file: Declarations) =>
    common.has(name) && meaningOf(name, common) === meaningOf(name, file);

  // A declaration follows those that it uses, so they are settled first.
  for (const { file } of parsed) {
    for (const [name, declaration] of file) {
      if (common.has(name) || !declaration.uses.every((used) => isCommon(used, file))) continue;
      const meaning = meaningOf(name, file);
      const alike = parsed.filter((other) => meaningOf(name, other.file) === meaning);
      if (alike.length > 1) common.set(name, declaration);
    }
  }

  const join = (declarations: Iterable<Declaration>) =>
    Array.from(declarations, ({ text }) => text).join('');
  const files = parsed.map(({ path, header, file }): [string, string] => {
    const own = [...file.values()].filter(({ name }) => !isCommon(name, file));
    const used = new Set(own.flatMap(({ uses }) => uses).filter((name) => isCommon(name, file)));
    const names = [...used].sort().join(', ');
    const from = `from '${importOf(path)}';\n`;
    const imports = names && `import type { ${names} } ${from}\nexport type * ${from}`;
    return [path, header + imports + join(own)];
  });
  return { common: `${parsed[0]?.header}${join(common.values())}`, files: new Map(files) };
}
