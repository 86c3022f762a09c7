// Parses `must`, `when` and `path` once each, and binds them to where they are used (RFC 7950 6.4.1).
import type { Expression, Module, Must, When } from '../schema/schema.js';
import type { Problems } from '../syntax/problems.js';
import { argumentOf, type Statement } from '../syntax/statement.js';
import type { XPathNode } from '../xpath/ast.js';
import { parseXPath } from '../xpath/parse.js';
import { unitOf } from './units.js';

const TRUE: XPathNode = { kind: 'call', name: 'true', args: [] };

export class Expressions {
  private readonly parsed = new Map<Statement, XPathNode | undefined>();

  constructor(private readonly problems: Problems) {}

  parse(statement: Statement): XPathNode | undefined {
    if (!this.parsed.has(statement)) {
      const { prefixes } = unitOf(statement);
      // The prefix of a failed import passes: that fault has been reported.
      const moduleName = (prefix: string) =>
        prefixes.has(prefix) ? (prefixes.get(prefix)?.name ?? '') : undefined;
      const parse = () => parseXPath(statement.argument, moduleName);
      const problems = this.problems.bearable(
        statement.keyword === 'path' ? 'reference' : 'constraint',
      );
      this.parsed.set(statement, problems.attempt(statement, parse));
    }
    return this.parsed.get(statement);
  }

  bind(statement: Statement, defaultModule: Module): Expression | undefined {
    const ast = this.parse(statement);
    if (!ast) return undefined;
    const { argument: text, position } = statement;
    return { text, ast, defaultModule, resolvePrefix: prefixResolver(statement), position };
  }

  /** One that is not XPath, which is reported, is waived. */
  when(statement: Statement, defaultModule: Module, context: When['context']): When {
    const expression = this.bind(statement, defaultModule);
    if (expression) return { expression, context };
    const { argument: text, position } = statement;
    const always: Expression = { text, ast: TRUE, resolvePrefix: () => undefined, position };
    return { expression: always, context, isWaived: true };
  }

  must(statement: Statement, defaultModule: Module): Must | undefined {
    const expression = this.bind(statement, defaultModule);
    return (
      expression && {
        expression,
        errorMessage: argumentOf(statement, 'error-message'),
        errorAppTag: argumentOf(statement, 'error-app-tag'),
      }
    );
  }
}

/** For the prefixes in a value or a literal that `statement` holds. */
export function prefixResolver(statement: Statement): Expression['resolvePrefix'] {
  const { module, prefixes } = unitOf(statement);
  return resolverOf(module, prefixes);
}

/** Apart, so that the closure does not keep the statements alive. */
function resolverOf(module: Module, prefixes: ReadonlyMap<string, Module | undefined>) {
  return (prefix: string | undefined) => (prefix === undefined ? module : prefixes.get(prefix));
}
