// RFC 8040 4.8.3.
import { YangError } from '../../yang/error.js';
import { memberName } from '../../yang/json/objects.js';
import type { BranchSchema, DataSchema } from '../../yang/schema/schema.js';
import { closestName, didYouMean } from '../../yang/suggest.js';
import { type Filter, fixedPlan, type Selector } from './filter.js';

/** For the children of `target`. Throws `invalid-value`. */
export function fieldsFilter(text: string, target: BranchSchema): Filter {
  const plan = fixedPlan(new FieldsParser(text).parse(target));
  return { planFor: () => plan };
}

class FieldsParser {
  private readonly tokens: string[];
  private index = 0;

  constructor(private readonly text: string) {
    this.tokens = text.match(/[;/()]|[^;/()]+/g) ?? [];
  }

  parse(target: BranchSchema): Selector[] {
    const selectors = this.list(target);
    const extra = this.tokens[this.index];
    return extra === undefined ? selectors : this.refuse(`"${extra}" is out of place`);
  }

  private list(parent: BranchSchema): Selector[] {
    const selectors = [this.path(parent)];
    while (this.take(';')) selectors.push(this.path(parent));
    return selectors;
  }

  private path(parent: BranchSchema): Selector {
    const node = this.child(parent);
    const isPath = this.take('/');
    if (!isPath && !this.take('(')) return { node };
    if (!('dataChildren' in node)) this.refuse(`"${node.name}" has no children`);
    if (isPath) return { node, children: [this.path(node)] };
    const children = this.list(node);
    return this.take(')') ? { node, children } : this.refuse('a ")" is missing');
  }

  private child(parent: BranchSchema): DataSchema {
    const written = this.tokens[this.index++];
    if (written === undefined || ';/()'.includes(written)) this.refuse('a name is missing');
    const node = parent.dataChildren.find(
      (child) => written === memberName(child) || written === `${child.module.name}:${child.name}`,
    );
    if (node) return node;
    const namesake = parent.dataChildren.find(({ name }) => name === written);
    const meant = namesake
      ? memberName(namesake)
      : closestName(written, parent.dataChildren.map(memberName));
    const place = parent.kind === 'root' ? 'at the top level' : `in "${parent.name}"`;
    return this.refuse(`there is no "${written}" ${place}`, meant);
  }

  private take(token: string): boolean {
    if (this.tokens[this.index] !== token) return false;
    this.index++;
    return true;
  }

  private refuse(reason: string, suggestion?: string): never {
    const message = `"${this.text}" is not a valid "fields" value: ${reason}.${didYouMean(suggestion)}`;
    throw new YangError({ tag: 'invalid-value', layer: 'protocol', message, suggestion });
  }
}
