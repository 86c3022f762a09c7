// `enum` and `bit` (RFC 7950 9.6.4, 9.7.4).
import { type Problems, quote } from '../syntax/problems.js';
import { argumentOf, first, type Statement } from '../syntax/statement.js';
import type { NamedNumber } from '../types/restrictions.js';
import type { Features } from './features.js';

export interface Member extends NamedNumber {
  readonly enabled: boolean;
  /** Whether it has an `if-feature`. */
  readonly conditional: boolean;
}

const numberKeyword = (member: Statement) => (member.keyword === 'enum' ? 'value' : 'position');

/** The members of a new type or, given `inherited`, those that a derived type keeps. */
export function namedNumbers(
  statements: readonly Statement[],
  inherited: readonly Member[] | undefined,
  features: Features,
  problems: Problems,
): Member[] {
  const base = inherited && new Map(inherited.map((member) => [member.name, member]));
  const members = new Map<string, Member>();
  const owners = new Map<number, string>();
  let highest: number | undefined;
  for (const statement of statements) {
    const { keyword, argument: name } = statement;
    const subject = `The ${keyword} ${quote(name)}`;
    const noun = numberKeyword(statement);
    const stated = first(statement, noun);
    const original = base?.get(name);
    if (base && !original) {
      problems.addUnknown(statement, `${subject} is not in the base type.`, name, base.keys());
      continue;
    }
    const value = stated ? Number(stated.argument) : (original?.value ?? (highest ?? -1) + 1);
    const owner = owners.get(value);
    if (members.has(name)) {
      problems.add(statement, `${subject} is already defined in this type.`);
    } else if (original && value !== original.value) {
      problems.add(stated, `${subject} must keep the ${noun} ${original.value} of the base type.`);
    } else if (owner !== undefined) {
      problems.add(stated ?? statement, `The ${noun} ${value} is already that of ${quote(owner)}.`);
    } else if (value >= (keyword === 'enum' ? 2 ** 31 : 2 ** 32)) {
      problems.add(statement, `${subject} needs a "${noun}": the highest one is already in use.`);
    }
    highest = Math.max(value, highest ?? value);
    owners.set(value, name);
    members.set(name, {
      name,
      value,
      description: argumentOf(statement, 'description') ?? original?.description,
      enabled: features.allow(statement) && (original?.enabled ?? true),
      conditional: first(statement, 'if-feature') !== undefined || (original?.conditional ?? false),
    });
  }
  return [...members.values()];
}

export function enabledOnly(members: readonly Member[]): NamedNumber[] {
  return members
    .filter((member) => member.enabled)
    .map(({ name, value, description }) => ({ name, value, description }));
}
