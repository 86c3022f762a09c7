import { YangError } from '../../yang/error.js';
import type { BranchSchema } from '../../yang/schema/schema.js';

const sizes = new WeakMap<BranchSchema, number>();

function sizeOf(parent: BranchSchema): number {
  let size = sizes.get(parent);
  if (size !== undefined) return size;
  size = parent.dataChildren.reduce(
    (sum, node) => sum + ('dataChildren' in node ? sizeOf(node) : 1),
    1,
  );
  sizes.set(parent, size);
  return size;
}

/** Bounds the planning of an XPath filter, in which every `//` stands for a walk of the schema. */
export class Planning {
  selectors = 0;
  private steps = 0;
  private readonly mostSelectors: number;
  private readonly mostSteps: number;

  constructor(root: BranchSchema, text: string) {
    this.mostSelectors = 20_000 + 16 * sizeOf(root) + text.length / 2;
    this.mostSteps = 1_000_000 + 200 * sizeOf(root) + 5 * text.length;
  }

  readonly spend = (steps: number): void => {
    if ((this.steps += steps) > this.mostSteps) refuse();
  };

  keep<T>(selectors: T[]): T[] {
    if ((this.selectors += selectors.length) > this.mostSelectors) refuse();
    return selectors;
  }
}

function refuse(): never {
  const message = 'The XPath filter is too much work to plan. Use "//" and "*" less often in it.';
  throw new YangError({ tag: 'resource-denied', message });
}
