// The errors of RFC 7950 8.3 and 15.
import { type DataPath, formatPath } from '../data/path.js';
import type { Diagnostic } from '../error.js';
import type {
  ChoiceSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
  ListSchema,
  Must,
  When,
} from '../schema/schema.js';
import { quote } from '../types/explain.js';
import { textOf, type Value } from '../types/value.js';
import type { Cursor } from '../xpath/cursor.js';
import { membersOf, type Typed } from '../xpath/typed-value.js';

export interface Violation extends Diagnostic {
  readonly path: DataPath;
  /** Where `message` quotes data: the same, saying only what the schema says. */
  readonly discreetMessage?: string;
}

/** An error of validation, less the values and keys that a user may not read (RFC 8341 3.2.5). */
export function withholdUnreadable(
  diagnostic: Diagnostic,
  mayRead: (path: DataPath) => boolean,
): Diagnostic {
  const { discreetMessage, value, ...rest } = diagnostic as Violation;
  const { path = [], info } = diagnostic;
  const nonUnique = info?.nonUnique?.filter(mayRead);
  let depth = path.length;
  while (depth > 0 && !mayRead(path.slice(0, depth))) depth--;
  if (depth === path.length && nonUnique?.length === info?.nonUnique?.length) return diagnostic;
  return {
    ...rest,
    message: discreetMessage ?? diagnostic.message,
    path: depth > 0 ? path.slice(0, depth) : undefined,
    value: depth === path.length ? value : undefined,
    info: info && { ...info, nonUnique },
  };
}

const quotingNoData = (violation: Violation): Violation => ({
  ...violation,
  discreetMessage: violation.message,
});

const oneLine = (text: string) => text.trim().replace(/\s+/g, ' ');
const pathTo = (parent: Cursor, node: DataSchema): DataPath => [...parent.path, { node }];
const entries = (count: number) => `${count} ${count === 1 ? 'entry' : 'entries'}`;

function subject(node: Cursor): string {
  return `"${node.element?.name}"`;
}

/** Such as `the default value "1500" of "mtu"`. */
function valueOf(node: Cursor, value: Value): string {
  return `${node.isImplied ? 'default ' : ''}value ${quote(textOf(value))} of ${subject(node)}`;
}

export function mustViolation(node: Cursor, must: Must): Violation {
  const { value } = node;
  const condition = oneLine(must.expression.text);
  const end = must.errorMessage === undefined ? '.' : `: ${oneLine(must.errorMessage)}`;
  const predicate = `does not satisfy the condition "${condition}"${end}`;
  const plain = `${subject(node)} ${predicate}`;
  const hasText = value !== undefined && value !== null;
  return {
    tag: 'operation-failed',
    appTag: must.errorAppTag ?? 'must-violation',
    message: hasText ? `The ${valueOf(node, value)} ${predicate}` : plain,
    modelMessage: must.errorMessage,
    discreetMessage: plain,
    path: node.path,
    value: hasText ? textOf(value) : undefined,
    expected: condition,
  };
}

export function whenViolation(parent: Cursor, node: DataSchema, when: When): Violation {
  const condition = oneLine(when.expression.text);
  return quotingNoData({
    tag: 'unknown-element',
    message: `"${node.name}" is allowed only when "${condition}", which is false here.`,
    path: pathTo(parent, node),
    expected: condition,
    info: { badElement: node.name },
  });
}

export function missingInstance(node: Cursor): Violation {
  const value = node.data as Value;
  const paths = membersOf((node.schema as Typed).type).flatMap((type) =>
    type.kind === 'leafref' ? [oneLine(type.path.text)] : [],
  );
  const targets = paths.join(' or ');
  const predicate = targets
    ? `matches no existing ${targets}.`
    : 'names a node that does not exist.';
  return {
    tag: 'data-missing',
    appTag: 'instance-required',
    message: `The ${valueOf(node, value)} ${predicate}`,
    discreetMessage: `The value of ${subject(node)} ${predicate}`,
    path: node.path,
    value: textOf(value),
    expected: targets ? `an existing ${targets}` : 'the path of an existing node',
  };
}

export function missingNode(parent: Cursor, node: DataSchema): Violation {
  const chosen = node.cases.at(-1);
  const reason = chosen ? `: the case "${chosen.name}" of "${chosen.parent.name}" needs it` : '';
  return quotingNoData({
    tag: 'missing-element',
    message: `The mandatory ${node.kind} "${node.name}" is missing${reason}.`,
    path: pathTo(parent, node),
    info: { badElement: node.name },
  });
}

export function missingChoice(parent: Cursor, choice: ChoiceSchema): Violation {
  const expected = `one of ${choice.cases.map(({ name }) => `"${name}"`).join(', ')}`;
  return quotingNoData({
    tag: 'data-missing',
    appTag: 'missing-choice',
    message: `The mandatory choice "${choice.name}" needs ${expected}.`,
    path: parent.path,
    expected,
    info: { missingChoice: choice.name },
  });
}

export function rivalCases(
  parent: Cursor,
  choice: ChoiceSchema,
  first: DataSchema,
  second: DataSchema,
): Violation {
  return quotingNoData({
    tag: 'bad-element',
    message:
      `"${first.name}" and "${second.name}" are in different cases of the choice ` +
      `"${choice.name}": only one case may be set.`,
    path: pathTo(parent, second),
    info: { badElement: second.name },
  });
}

export function wrongCount(
  parent: Cursor,
  node: ListSchema | LeafListSchema,
  count: number,
): Violation {
  const isShort = count < node.minElements;
  const expected = isShort
    ? `at least ${entries(node.minElements)}`
    : `at most ${entries(node.maxElements)}`;
  const rule = `"${node.name}" ${isShort ? 'needs' : 'may have'} ${expected}`;
  return {
    tag: 'operation-failed',
    appTag: isShort ? 'too-few-elements' : 'too-many-elements',
    message: `${rule}, but has ${count}.`,
    discreetMessage: `${rule}.`,
    path: pathTo(parent, node),
    expected,
  };
}

/** `own` and `others` are the leaves that the `unique` names, in `entry` and in `other`. */
export function notUnique(
  entry: Cursor,
  own: readonly Cursor[],
  other: Cursor,
  others: readonly Cursor[],
): Violation {
  const names = own.map(({ schema }) => `"${(schema as LeafSchema).name}"`).join(' and ');
  const values = own.map(({ data }) => quote(textOf(data as Value))).join(', ');
  const rule = `${own.length > 1 ? `The combination of ${names}` : names} must be unique in ${subject(entry)}`;
  return {
    tag: 'operation-failed',
    appTag: 'data-not-unique',
    message: `${rule}, but ${formatPath(other.path)} also has ${values}.`,
    discreetMessage: `${rule}.`,
    path: entry.path,
    info: { nonUnique: [...own, ...others].map(({ path }) => path) },
  };
}

export function stateInConfiguration(parent: Cursor, node: DataSchema): Violation {
  return quotingNoData({
    tag: 'unknown-element',
    message: `"${node.name}" is state data (config false), which a configuration cannot hold.`,
    path: pathTo(parent, node),
    info: { badElement: node.name },
  });
}
