import { MAX_DEPTH } from '../codec/limits.js';
import { YangError } from '../error.js';
import type { JsonCursor, JsonScalar } from './cursor.js';

/** Walks plain objects as their JSON text would be read. A bigint stands for its digits. */
export class ObjectCursor implements JsonCursor {
  constructor(private value: unknown) {}

  kind() {
    if (typeof this.value !== 'object' || this.value === null) return 'scalar';
    return Array.isArray(this.value) ? 'array' : 'object';
  }

  place(): undefined {}

  scalar(): JsonScalar {
    const { value = null } = this;
    return typeof value === 'bigint' ? String(value) : (value as JsonScalar);
  }

  members(visit: (name: string, place: undefined) => void): void {
    const object = this.value as Record<string, unknown>;
    for (const name in object) {
      this.value = object[name];
      if (this.value !== undefined) visit(name, undefined);
    }
  }

  items(visit: (index: number) => void): void {
    const array = this.value as unknown[];
    for (let index = 0; index < array.length; index++) {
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
