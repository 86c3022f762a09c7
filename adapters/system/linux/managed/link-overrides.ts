import { messageOf } from '../../../../yang/error.js';
import type { AdapterContext } from '../../../runtime/contract/adapter.js';
import type { Link } from '../rtnetlink/links.js';
import { type Knob, LinkKnobs } from './link-knobs.js';
import { Originals } from './originals.js';
import type { Upkeep } from './upkeep.js';

export interface Override {
  readonly knob: Knob;
  readonly value: string | number | boolean;
  /** The node that asks for it, below the link's own entry, for an error's path. */
  readonly node: string;
}

/** Everything that an adapter wants of one link, in the order to set it. */
export interface LinkPlan {
  readonly link: Link;
  readonly overrides: readonly Override[];
}

/** Throws to stop at once, or returns to go on with the rest. */
export type OnRefused = (link: Link, override: Override, reason: string) => void;

/** Outside a commit there is nobody to refuse, so the log is told, once. */
export const warningOf =
  (upkeep: Upkeep): OnRefused =>
  (link, { node }, reason) =>
    upkeep.warn({ link: link.name, node, reason }, 'the kernel refuses a setting');

/** Holds the knobs of links at wanted values, and puts back each one that is no longer wanted. */
export class LinkOverrides {
  readonly #originals: Originals;

  constructor(private readonly context: Pick<AdapterContext, 'log' | 'memo'>) {
    this.#originals = new Originals(context.memo, 'links');
  }

  /** What a knob would be without this adapter. */
  original(link: Link, knob: Knob): string | undefined {
    return this.#originals.of(link.index).get(knob) ?? new LinkKnobs(link).original(knob);
  }

  /** Writes only what differs, so it serves for a commit and for repairing drift alike. */
  enforce(plans: readonly LinkPlan[], onRefused: OnRefused): void {
    const work = plans.map((plan) => ({ ...plan, knobs: new LinkKnobs(plan.link) }));
    for (const { link, overrides, knobs } of work) {
      const known = this.#originals.of(link.index);
      for (const { knob } of overrides) {
        const original = known.has(knob) ? undefined : knobs.original(knob);
        if (original !== undefined) this.#originals.remember(link.index, knob, original);
      }
    }
    this.#originals.save();
    try {
      for (const { link, overrides, knobs } of work) {
        this.#restoreUnwanted({ link, overrides }, knobs);
        for (const override of overrides) {
          try {
            knobs.write(override.knob, String(override.value));
          } catch (thrown) {
            onRefused(link, override, messageOf(thrown));
          }
        }
      }
    } finally {
      this.#originals.save();
    }
  }

  /** As `enforce`, given a plan for every link that there is. */
  enforceEverywhere(plans: readonly LinkPlan[], onRefused: OnRefused): void {
    this.#originals.forgetLinksExcept(new Set(plans.map(({ link }) => link.index)));
    this.enforce(plans, onRefused);
  }

  #restoreUnwanted({ link, overrides }: LinkPlan, knobs: LinkKnobs): void {
    const wanted = new Set<string>(overrides.map(({ knob }) => knob));
    for (const [knob, original] of [...this.#originals.of(link.index)].reverse()) {
      if (wanted.has(knob)) continue;
      try {
        knobs.write(knob as Knob, original);
      } catch (thrown) {
        // Configuration that could not be removed would be worse than a value left behind.
        const fields = { link: link.name, reason: messageOf(thrown) };
        this.context.log.warn(fields, 'a setting could not be put back');
      }
      this.#originals.forget(link.index, knob);
    }
  }
}
