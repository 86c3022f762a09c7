// What is known of a grouping before it is expanded: that it ends, and how large it is.
import { NODE_KEYWORDS } from '../syntax/grammar.js';
import type { Problems } from '../syntax/problems.js';
import { isExtension, type Statement } from '../syntax/statement.js';
import type { Definitions } from './definitions.js';
import { Resolution } from './resolution.js';

export class Groupings {
  private readonly sizes: Resolution<Statement, number>;
  private readonly named = new Map<Statement, Statement | undefined>();

  constructor(
    private readonly definitions: Definitions,
    problems: Problems,
  ) {
    this.sizes = new Resolution(problems, {
      noun: 'grouping',
      statementOf: (grouping) => grouping,
      compute: (grouping) => this.measure(grouping),
    });
  }

  usedBy(uses: Statement): Statement | undefined {
    if (!this.named.has(uses)) this.named.set(uses, this.definitions.resolve('grouping', uses));
    return this.named.get(uses);
  }

  /** The nodes and `uses` that it expands to. Undefined if it is circular, which is reported. */
  sizeOf(grouping: Statement): number | undefined {
    return this.sizes.of(grouping);
  }

  private measure(grouping: Statement): number | undefined {
    let size = 0;
    const pending = [...grouping.children];
    for (let statement; (statement = pending.pop());) {
      const { keyword } = statement;
      if (keyword === 'grouping' || isExtension(statement)) continue;
      const used = keyword === 'uses' ? this.usedBy(statement) : undefined;
      const inner = used ? this.sizeOf(used) : 0;
      if (inner === undefined) return undefined;
      if (used || NODE_KEYWORDS.has(keyword)) size += 1 + inner;
      for (const child of statement.children) pending.push(child);
    }
    return size;
  }
}
