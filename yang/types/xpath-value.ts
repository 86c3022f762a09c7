// Values of yang:xpath1.0. XML declares its prefixes; JSON uses module names, and leaves one out
// where the parent's step has it (RFC 7951 6.11). Only names change: the rest stays as written.
import { YangError } from '../error.js';
import type { FacetsOf, Module, TypeBehaviour, ValueContext } from '../schema/schema.js';
import { parseXPath } from '../xpath/parse.js';
import { type Token, tokenizer } from '../xpath/tokens.js';
import { moduleNameContext, unknownPrefix } from './context.js';
import { refuse } from './explain.js';
import { stringBehaviour } from './string.js';
import { detach } from './text.js';
import { Rejection } from './rejection.js';
import { textOf } from './value.js';

const QUALIFIED_LITERAL = /^(['"])([A-Za-z_][\w.-]*)(:[A-Za-z_][\w.-]*['"])$/;
const WITHIN_PATH = new Set(['/', '//', '.', '..', '::', '@']);

/** The prefix to write, if any. `implied` says that JSON can do without. */
type Qualify = (module: Module, implied?: boolean) => string | undefined;

function tokensOf(text: string): Token[] {
  const next = tokenizer(text);
  const tokens: Token[] = [];
  for (let token = next(); token.kind !== 'end'; token = next()) tokens.push(token);
  return tokens;
}

/** Not the name of a function, an axis or an attribute. */
function isNodeName(tokens: readonly Token[], index: number): boolean {
  const [before = '', after = ''] = [tokens[index - 1]?.text, tokens[index + 1]?.text];
  return tokens[index]?.kind === 'name' && !['(', '::'].includes(after) && before !== '@';
}

/** Whether the name is a child of the step before, or of the step whose predicate it starts in. */
function isChildStep(tokens: readonly Token[], index: number): boolean {
  const [owner, before] = [tokens[index - 2], tokens[index - 1]?.text ?? ''];
  return before === '/' ? owner?.kind === 'name' || owner?.text === ']' : !WITHIN_PATH.has(before);
}

function translate(text: string, context: ValueContext, qualify: Qualify): string | Rejection {
  // RFC 8639 lets a filter in XML use module names without declaring them.
  const resolve = (prefix: string) =>
    context.resolvePrefix(prefix) ?? context.schema.moduleNamed(prefix);
  const tokens = tokensOf(text);
  /** The module of each step whose predicate is open. */
  const owners: (Module | undefined)[] = [];
  let inherited: Module | undefined;
  let result = '';
  let copied = 0;
  for (const [index, token] of tokens.entries()) {
    let written = token.text;
    if (isNodeName(tokens, index)) {
      const colon = written.indexOf(':');
      const prefix = written.slice(0, Math.max(0, colon));
      const module = prefix ? resolve(prefix) : written === '*' ? undefined : inherited;
      if (prefix && !module) {
        const problem = `has an unknown prefix, since ${unknownPrefix(prefix, context)}`;
        const { explanation } = refuse(text, () => ({ problem, expected: 'an XPath expression' }));
        return new Rejection(() => explanation, true);
      }
      const name = written.slice(colon + 1);
      // A bare "*" matches in every module, so a qualified one cannot lose its prefix.
      const inherits = module === inherited && name !== '*' && isChildStep(tokens, index);
      const qualifier = module && qualify(module, !prefix || inherits);
      written = qualifier ? `${qualifier}:${name}` : name;
      inherited = module;
    } else if (token.kind === 'literal') {
      const [, mark, prefix, rest] = QUALIFIED_LITERAL.exec(written) ?? [];
      const module = prefix && resolve(prefix);
      if (module) written = `${mark}${qualify(module)}${rest}`;
    } else if (written === '[') owners.push(inherited);
    else if (written === ']') inherited = owners.pop();
    else if (token.kind === 'symbol' && !WITHIN_PATH.has(written)) inherited = owners.at(-1);
    result += text.slice(copied, token.offset) + written;
    copied = token.offset + token.text.length;
  }
  return result + text.slice(copied);
}

const byModuleName: Qualify = (module, implied) => (implied ? undefined : module.name);

/** The expression with the names of modules in place of its prefixes. */
export function withModuleNames(text: string, context: ValueContext): string | Rejection {
  try {
    parseXPath(text, (prefix) => prefix);
    const translated = translate(text, context, byModuleName);
    return translated instanceof Rejection ? translated : detach(translated);
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    return new Rejection(() => ({ message: error.message, expected: 'an XPath expression' }));
  }
}

export function xpathBehaviour(facets: FacetsOf<'string'>): TypeBehaviour {
  const asString = stringBehaviour(facets);
  return {
    parse(input, context) {
      const text = asString.parse(input, context);
      return typeof text === 'string' ? withModuleNames(text, context) : text;
    },
    format(value, prefixOf, schema) {
      const text = textOf(value);
      const translated = translate(text, moduleNameContext('json', schema), (to) => prefixOf(to));
      return translated instanceof Rejection ? text : translated;
    },
  };
}
