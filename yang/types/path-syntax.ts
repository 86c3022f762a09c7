// The rule "instance-identifier" of RFC 7950 14, with two additions: `concat()` for a key that holds
// both quote marks, and the variable of RFC 8341 3.5.2.

export interface QualifiedName {
  readonly prefix?: string;
  readonly name: string;
}

export interface PredicateSyntax {
  /** Absent for the "." of a leaf-list. */
  readonly key?: QualifiedName;
  /** Absent for `$USER`. */
  readonly literal?: string;
}

export interface StepSyntax extends QualifiedName {
  readonly predicates: readonly PredicateSyntax[];
  readonly position?: number;
}

/** What is wrong with a path, as a clause. */
export class PathProblem {
  constructor(
    readonly clause: string,
    readonly suggestion?: string,
  ) {}
}

const NAME = String.raw`(?:([A-Za-z_][\w.-]*):)?([A-Za-z_][\w.-]*)`;
export const LITERAL = `'[^']*'|"[^"]*"`;
const STEP = new RegExp(`/${NAME}`, 'y');
const POSITION = /\[[ \t]*([1-9]\d{0,14})[ \t]*\]/y;
const PREDICATE_START = new RegExp(String.raw`\[[ \t]*(?:${NAME}|\.)[ \t]*=[ \t]*`, 'y');
const PREDICATE_END = /[ \t]*\]/y;
const QUOTED = new RegExp(LITERAL, 'y');
const USER = /\$USER/y;
const CONCAT_START = /concat\([ \t]*/y;
const COMMA = /[ \t]*,[ \t]*/y;
const CONCAT_END = /[ \t]*\)/y;

export function readSteps(text: string): StepSyntax[] | PathProblem {
  let offset = 0;
  const take = (token: RegExp) => {
    token.lastIndex = offset;
    const match = token.exec(text) ?? undefined;
    if (match) offset = token.lastIndex;
    return match;
  };
  const missing = (what: string) => new PathProblem(`character ${offset + 1} should start ${what}`);

  function takeLiteral(): string | undefined {
    if (!take(CONCAT_START)) return take(QUOTED)?.[0].slice(1, -1);
    let joined = '';
    do {
      const part = take(QUOTED);
      if (!part) return undefined;
      joined += part[0].slice(1, -1);
    } while (take(COMMA));
    return take(CONCAT_END) && joined;
  }

  const steps: StepSyntax[] = [];
  do {
    const [, prefix, name] = take(STEP) ?? [];
    if (name === undefined) return missing(offset > 0 ? `"/name" or "[key='value']"` : '"/name"');
    const position = take(POSITION)?.[1];
    const predicates: PredicateSyntax[] = [];
    for (let start; !position && (start = take(PREDICATE_START));) {
      const isUser = take(USER);
      const literal = isUser ? undefined : takeLiteral();
      if (!isUser && literal === undefined) return missing('a value in quotes');
      if (!take(PREDICATE_END)) return missing('"]"');
      predicates.push({
        key: start[2] ? { prefix: start[1], name: start[2] } : undefined,
        literal,
      });
    }
    steps.push({ prefix, name, predicates, position: position ? Number(position) : undefined });
  } while (offset < text.length);
  return steps;
}
