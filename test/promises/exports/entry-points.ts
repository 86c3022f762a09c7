import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';

export interface EntryPoint {
  /** `yangway`, `yangway.yang`, or `yangway.yang.browser` for what any platform but Node gets. */
  readonly name: string;
  /** The TypeScript that its declarations are made from, and its built code. */
  readonly source: string;
  readonly built: string;
}

const manifestOf = (checkout: string) =>
  JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));

/** Node's rule for conditional exports: the first condition that holds. */
function resolve(target, conditions: string[]): string | undefined {
  if (typeof target !== 'object') return target;
  const condition = Object.keys(target).find((each) => [...conditions, 'default'].includes(each));
  return resolve(target[condition!], conditions);
}

export function entryPointsOf(checkout: string): EntryPoint[] {
  return Object.entries(manifestOf(checkout).exports).flatMap(([subpath, target]) => {
    const [node, browser] = ['node', 'browser'].map((platform) => {
      const types = resolve(target, [platform, 'import', 'types']) ?? '';
      return {
        name: join('yangway', subpath, platform === 'node' ? '' : platform).replaceAll('/', '.'),
        source: join(checkout, types.replace(/^\.\/dist\/(.*)\.d\.ts$/, '$1.ts')),
        built: join(checkout, resolve(target, [platform, 'import']) ?? ''),
      };
    });
    const distinct = node!.built === browser!.built ? [node!] : [node!, browser!];
    return distinct.filter(({ source }) => source.endsWith('.ts'));
  });
}

/** What the built package really has, which its types do not prove. */
export async function packageFacts(checkout: string): Promise<string[]> {
  const { bin, exports, engines } = manifestOf(checkout);
  const facts = [
    `package runs on node ${engines.node}`,
    ...Object.keys(bin).map((name) => `package has the command ${name}`),
    ...Object.keys(exports).map((subpath) => `package exports ${subpath}`),
  ];
  for (const { name, built } of entryPointsOf(checkout)) {
    const values = Object.entries(await import(pathToFileURL(built).href));
    facts.push(...values.map(([key, value]) => `${name} exports the ${typeof value} ${key}`));
  }
  return facts;
}

const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
  strict: true,
  declaration: true,
  emitDeclarationOnly: true,
  removeComments: true,
};

/** A program of these roots, in which `files` stand in for the disk's. */
export function programOf(roots: string[], files = new Map<string, string>()): ts.Program {
  const host = ts.createCompilerHost(OPTIONS);
  const { readFile, fileExists } = host;
  host.readFile = (path) => files.get(path) ?? readFile(path);
  host.fileExists = (path) => files.has(path) || fileExists(path);
  return ts.createProgram(roots, OPTIONS, host);
}

export function exportsOf(program: ts.Program, file: string): ts.Symbol[] {
  const checker = program.getTypeChecker();
  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!);
}

export const targetOf = (checker: ts.TypeChecker, symbol: ts.Symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** Declared by TypeScript or by a dependency. */
export const isForeign = (symbol?: ts.Symbol) =>
  symbol?.declarations?.some((each) => each.getSourceFile().fileName.includes('/node_modules/'));
