// RFC 7950 9.13, RFC 7951 6.11, and the node-instance-identifier of RFC 8341 3.5.2.
import { type DataPath, formatPath, type PathPattern, quoteLiteral } from '../data/path.js';
import type { Module, Schema, TypeBehaviour, TypeFacets, ValueContext } from '../schema/schema.js';
import { didYouMean } from '../suggest.js';
import { moduleNameContext } from './context.js';
import { quote, refuseNonString } from './explain.js';
import { PathProblem, readSteps } from './path-syntax.js';
import { type Resolution, resolveSteps, selectorsOf } from './resolve-path.js';
import { detach, tokenOf, trimSpace } from './text.js';
import { Rejection } from './rejection.js';
import { textOf } from './value.js';

/** Stands in for `$USER` while no user is known. No value holds a NUL (RFC 7950 9.4). */
const UNBOUND_USER = '\0';

const restoreUser = (text: string) => text.replaceAll(quoteLiteral(UNBOUND_USER), '$USER');

function resolve(text: string, resolution: Resolution): PathPattern | Rejection {
  const steps = readSteps(text);
  const path = steps instanceof PathProblem ? steps : resolveSteps(steps, resolution);
  if (!(path instanceof PathProblem)) return path;
  const { clause, suggestion } = path;
  const expected = 'the path of a node in the schema';
  const end = suggestion ? `.${didYouMean(suggestion)}` : clause.endsWith('?') ? '' : '.';
  const message = `${quote(text)} is not a valid path: ${clause}${end}`;
  // An access rule may outlive the module that it names. It then matches nothing.
  const isDangling = resolution.user !== undefined && !(steps instanceof PathProblem);
  return new Rejection(() => ({ message, expected, suggestion }), isDangling);
}

/** Reads the path of one instance, so every list on the way needs all its keys. */
export function parsePath(text: string, context: ValueContext): DataPath | Rejection {
  return resolve(tokenOf(text, context), { context }) as DataPath | Rejection;
}

/** Reads a path that may leave keys out or give them as `$USER`. "/" is the empty path. */
export function parsePathPattern(
  text: string,
  context: ValueContext,
  user = UNBOUND_USER,
): PathPattern | Rejection {
  const trimmed = trimSpace(text);
  return trimmed === '/' ? [] : resolve(trimmed, { context, user });
}

/** With a prefix on every name, as XML needs it. `prefixOf` gives, and declares, each prefix. */
export function formatXmlPath(
  path: PathPattern,
  prefixOf: (module: Module) => string,
  schema: Schema,
): string {
  const nameOf = (node: { module: Module; name: string }) =>
    `${prefixOf(node.module)}:${node.name}`;
  const steps = path.map(({ node, keys = [], position }) => {
    const name = nameOf(node);
    const predicates = selectorsOf(node).map((leaf, index) => {
      const value = keys[index];
      if (value === undefined) return '';
      const literal = quoteLiteral(leaf.type.format(value, prefixOf, schema));
      return `[${leaf === node ? '.' : nameOf(leaf)}=${literal}]`;
    });
    return name + predicates.join('') + (position ? `[${position}]` : '');
  });
  return restoreUser(`/${steps.join('/')}`);
}

/** For a type whose values `read` takes: `parsePath` or `parsePathPattern`. */
export function pathBehaviour(
  facets: TypeFacets,
  read: (text: string, context: ValueContext) => PathPattern | Rejection,
): TypeBehaviour {
  return {
    parse(input, context) {
      if (typeof input !== 'string') return refuseNonString(input, facets);
      const path = read(input, context);
      return path instanceof Rejection ? path : detach(restoreUser(formatPath(path)));
    },
    format(value, prefixOf, schema) {
      const path = read(textOf(value), moduleNameContext('json', schema));
      return path instanceof Rejection ? textOf(value) : formatXmlPath(path, prefixOf, schema);
    },
  };
}
