import { join } from 'node:path';
import ts from 'typescript';
import { TypeComparison } from './compare-types.js';
import { exportsOf, programOf, targetOf } from './entry-points.js';

export interface ModulePair {
  readonly name: string;
  readonly released: string;
  readonly today: string;
}

const PROBE = join(import.meta.dirname, 'probe.ts');

/** Stands for the argument of a generic type. As a model, it gives every kind of handler a type. */
const SAMPLE = `type Sample = {
  config: { '/a': { a: 1 } };
  state: { '/b': { b: 1 } };
  operations: { '/c': { input: { c: 1 }; output: { d: 1 } } };
  notifications: { '/e': { e: 1 } };
};`;

/** What no longer compiles against `today`, by the name of the pair. `files` add to the disk's. */
export function exportBreaks(pairs: readonly ModulePair[], files = new Map<string, string>()) {
  const records = programOf(
    pairs.map(({ released }) => released),
    files,
  );
  const uses = pairs.flatMap((pair) => usesOf(records, pair));
  const probe = uses.map(({ types }, index) => `export type Use${index} = [${types.join()}];`);
  const program = programOf([PROBE], new Map([...files, [PROBE, [SAMPLE, ...probe].join('\n')]]));
  const checker = program.getTypeChecker();
  const comparison = new TypeComparison(checker);
  const file = program.getSourceFile(PROBE)!;
  const errors = program.getSemanticDiagnostics(file);

  return uses.flatMap(({ name, maker }, index) => {
    const { type, pos, end } = file.statements[index + 1] as ts.TypeAliasDeclaration;
    const error = errors.find(({ start = 0 }) => pos <= start && start < end);
    if (error) return `${name}: ${complaintOf(error)}`;
    const [before, after] = (type as ts.TupleTypeNode).elements.map((node) =>
      checker.getTypeFromTypeNode(node),
    );
    return comparison.breaks(before!, after!, maker).map((each) => name + each);
  });
}

const NO_SUCH_EXPORT = 2694;

const complaintOf = ({ code, messageText }: ts.Diagnostic) =>
  code === NO_SUCH_EXPORT ? 'is gone' : ts.flattenDiagnosticMessageText(messageText, ' ');

/** The module's values, and each of its types, as a program would name them in both versions. */
function usesOf(records: ts.Program, { name, released, today }: ModulePair) {
  const imports = [released, today].map(
    (file) => `import(${JSON.stringify(file.replace(/(\.d)?\.ts$/, '.js'))})`,
  );
  const types = exportsOf(records, released).flatMap((symbol) => {
    const { flags, declarations } = targetOf(records.getTypeChecker(), symbol);
    if (!(flags & ts.SymbolFlags.Type)) return [];
    const { typeParameters: [first] = [] } = declarations![0] as ts.InterfaceDeclaration;
    const takesSample = first && (!first.default || first.name.text === 'M');
    const type = symbol.name + (takesSample ? '<Sample>' : '');
    const named = imports.map((module) => `${module}.${type}`);
    return { name: `${name}.${symbol.name}`, types: named, maker: 'either' as const };
  });
  const values = imports.map((module) => `typeof ${module}`);
  return [{ name, types: values, maker: 'package' as const }, ...types];
}
