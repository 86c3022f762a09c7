// The types of all that passes between releases are on record, under the number of their format.
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { HAND_OVER_FORMAT } from '../../adapters/runtime/engine/messages.js';
import { PROJECT } from '../support/needs.js';

const ADVICE =
  'What engines hand over has changed. If the last release would misread it, or be misread, raise ' +
  'HAND_OVER_FORMAT and rename the record. In either case, then run this test with --update.';
const MESSAGES = ['Request', 'Report', 'Greeting', 'Estate'];
const OPAQUE = ['Buffer', 'Uint8Array', 'Date'];

/** One line for each named type, without names of files and in a fixed order. */
function shapesIn(folder: string): string {
  const files = ts.sys.readDirectory(folder, ['.ts']).filter((file) => {
    const text = ts.sys.readFile(file) ?? '';
    return / save\(\)|readonly item: |interface (Request|Estate) /.test(text);
  });
  const options = { strict: true, target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.NodeNext };
  const program = ts.createProgram(files, { ...options, types: ['node'] });
  const checker = program.getTypeChecker();
  const lines = new Set<string>();
  const seen = new Set<ts.Type>();

  function nameOf(type: ts.Type): string {
    const symbol = type.aliasSymbol ?? type.getSymbol();
    const isOurs = symbol?.declarations?.[0]?.getSourceFile().fileName.startsWith(folder);
    if (!symbol || !isOurs || symbol.name.startsWith('__') || type.aliasTypeArguments)
      return shapeOf(type);
    if (!seen.has(type)) {
      seen.add(type);
      lines.add(`${symbol.name} = ${shapeOf(type)}`);
    }
    return symbol.name;
  }

  function shapeOf(type: ts.Type): string {
    if (type.isUnion()) return type.types.map(nameOf).sort().join(' | ');
    if (type.isIntersection()) return type.types.map(nameOf).sort().join(' & ');
    const name = type.getSymbol()?.name ?? '';
    if (!(type.flags & ts.TypeFlags.Object)) return checker.typeToString(type);
    if (OPAQUE.includes(name)) return name;
    const inner = () =>
      checker
        .getTypeArguments(type as ts.TypeReference)
        .map(nameOf)
        .join(', ');
    if (checker.isTupleType(type)) return `[${inner()}]`;
    if (/^(Readonly)?(Array|Map|Set)$/.test(name))
      return `${name.replace('Readonly', '')}<${inner()}>`;
    const members = type
      .getProperties()
      .map((each) => `${each.name}: ${nameOf(checker.getTypeOfSymbol(each))}`);
    const indexed = checker.getIndexInfosOfType(type).map((each) => `*: ${nameOf(each.type)}`);
    return `{ ${[...members, ...indexed].sort().join('; ')} }`;
  }

  function visit(node: ts.Node, owner = ''): void {
    const name = (node as ts.NamedDeclaration).name?.getText() ?? '';
    const record = (type: ts.Type) => lines.add(`${owner}.${name} = ${nameOf(type)}`);
    if (ts.isMethodDeclaration(node) && name === 'save') {
      const saved = checker.getSignatureFromDeclaration(node)!.getReturnType();
      if (!(saved.flags & ts.TypeFlags.Void)) record(saved);
    } else if (ts.isPropertySignature(node) && /Protocol$/.test(owner) && name !== 'calls') {
      record(checker.getTypeAtLocation(node));
    } else if (MESSAGES.includes(name) && node.getSourceFile().fileName.includes('/runtime/')) {
      if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node))
        nameOf(checker.getTypeAtLocation(node));
    }
    const isOwner = ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node);
    ts.forEachChild(node, (child) => visit(child, isOwner ? name : ''));
  }

  for (const file of files) visit(program.getSourceFile(file)!);
  return `${[...lines].sort().join('\n')}\n`;
}

it('has the hand-over format that its number stands for', { timeout: 120_000 }, async () => {
  const record = `hand-over-format-${HAND_OVER_FORMAT}.txt`;
  await expect(shapesIn(join(PROJECT, 'adapters'))).toMatchFileSnapshot(record, ADVICE);
});
