import { describeValue, isOpaque } from '../arguments/describe.js';
import { MAX_DEPTH } from '../codec/limits.js';
import { YangError } from '../error.js';
import type { JsonCursor, JsonScalar } from './cursor.js';

/** Walks plain objects as their JSON text would be read. A bigint stands for its digits. */
export class ObjectCursor implements JsonCursor {
  /** Of the member that was last entered. */
  private name: string | undefined;

  constructor(private value: unknown) {}

  kind() {
    const { value } = this;
    if (typeof value === 'function' || typeof value === 'symbol') this.refuse();
    if (typeof value !== 'object' || value === null) return 'scalar';
    if (isOpaque(value)) this.refuse();
    return Array.isArray(value) ? 'array' : 'object';
  }

  private refuse(): never {
    const what =
      this.name === undefined ? 'The input' : `The value of ${JSON.stringify(this.name)}`;
    const message = `${what} must be plain data, but is ${describeValue(this.value)}`;
    throw new YangError({ tag: 'invalid-value', message });
  }

  place(): undefined {}

  scalar(): JsonScalar {
    const { value = null } = this;
    return typeof value === 'bigint' ? String(value) : (value as JsonScalar);
  }

  members(visit: (name: string, place: undefined) => void): void {
    const object = this.value as Record<string, unknown>;
    for (const name in object) {
      this.name = name;
      this.value = object[name];
      if (this.value !== undefined) visit(name, undefined);
    }
  }

  items(visit: (index: number) => void): void {
    const { name } = this;
    const array = this.value as unknown[];
    for (let index = 0; index < array.length; index++) {
      this.name = name;
      this.value = array[index];
      visit(index);
    }
  }

  text(depth = 0): string {
    if (depth > MAX_DEPTH) {
      const message = `Values are nested more than ${MAX_DEPTH} deep.`;
      throw new YangError({ tag: 'too-big', message });
    }
    const kind = this.kind();
    if (kind === 'scalar') return JSON.stringify(this.scalar());
    const parts: string[] = [];
    if (kind === 'array') this.items(() => parts.push(this.text(depth + 1)));
    else this.members((name) => parts.push(`${JSON.stringify(name)}:${this.text(depth + 1)}`));
    return kind === 'array' ? `[${parts.join()}]` : `{${parts.join()}}`;
  }

  skip(): void {}

  fork(): JsonCursor {
    return new ObjectCursor(this.value);
  }

  metadata(): Map<string, JsonCursor> | undefined {
    const object = this.value as Record<string, unknown>;
    let found: Map<string, JsonCursor> | undefined;
    for (const name in object) {
      if (name[0] !== '@' || object[name] === undefined) continue;
      (found ??= new Map<string, JsonCursor>()).set(name, new ObjectCursor(object[name]));
    }
    return found;
  }
}
