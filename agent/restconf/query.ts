// RFC 8040 4.8.
import type { IncomingMessage } from 'node:http';
import { closestName, didYouMean } from '../../yang/suggest.js';
import { badRequest } from './errors.js';

/** The query parameters of a request. Any that is not among `allowed` is refused. */
export class Query<Name extends string> {
  private readonly values = new Map<string, string>();

  constructor({ url = '', method }: IncomingMessage, allowed: readonly Name[]) {
    for (const pair of /\?(.*)/s.exec(url)?.[1]?.split('&') ?? []) {
      if (pair === '') continue;
      const [, written = '', value = ''] = /^([^=]*)=?(.*)$/s.exec(pair) ?? [];
      const name = decodeComponent(written);
      if (!allowed.includes(name as Name)) throw unexpected(name, allowed, method);
      if (this.values.has(name)) throw badRequest(`The query parameter "${name}" is given twice.`);
      // Form encoders write a space as "+", and people leave the "+" of a time zone as it is.
      const spaced = name === 'filter' || name === 'where' ? value.replaceAll('+', ' ') : value;
      this.values.set(name, decodeComponent(spaced));
    }
  }

  text(name: Name): string | undefined {
    return this.values.get(name);
  }

  flag(name: Name): boolean {
    const value = this.text(name);
    if (value) throw badRequest(`The query parameter "${name}" takes no value.`);
    return value !== undefined;
  }

  choice<Choice extends string>(name: Name, choices: readonly Choice[]): Choice | undefined {
    const value = this.text(name) as Choice | undefined;
    if (value === undefined || choices.includes(value)) return value;
    throw badRequest(`"${name}" is one of ${choices.join(', ')}; not "${value}".`);
  }

  integer(name: Name, min: number, max: number): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
    throw badRequest(`"${name}" is a number from ${min} to ${max}; not "${value}".`);
  }

  /** From 1 to `max`. Undefined for `unbounded`, which is the default. */
  bound(name: Name, max: number): number | undefined {
    return this.text(name) === 'unbounded' ? undefined : this.integer(name, 1, max);
  }
}

export function refuseQuery(request: IncomingMessage): void {
  new Query(request, []);
}

export function decodeComponent(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw badRequest(`"${text}" is not percent-encoded UTF-8. Write "%" as "%25".`);
  }
}

function unexpected(name: string, allowed: readonly string[], method = '') {
  const list = allowed.length > 0 ? ` It takes ${allowed.join(', ')}.` : '';
  const advice = didYouMean(closestName(name, allowed)) || list;
  return badRequest(`${method} on this resource takes no query parameter "${name}".${advice}`);
}
