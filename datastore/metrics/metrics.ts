import type { Schema } from '../../yang/schema/schema.js';
import type { DataPath } from '../../yang/data/path.js';
import { isWithdrawn } from '../tree/protocol-data.js';
import { nodesAlong } from '../tree/schema-path.js';

export type Labels = Readonly<Record<string, string>>;

export interface Sample {
  readonly labels?: Labels;
  readonly value: number;
}

/** A number, or one for each set of labels, that is worked out when a scraper asks. */
export interface Metric {
  readonly help: string;
  /** A counter only rises, and its name ends in `_total`. */
  readonly type: 'gauge' | 'counter';
  /** The schema paths that it tells about. Only a user who may read all of their data gets it. */
  readonly reveals: readonly [string, ...string[]];
  collect(signal: AbortSignal): Collected | Promise<Collected>;
}

type Collected = number | Iterable<Sample>;

/** The samples of a histogram have names of their own. */
export interface HistogramMetric extends Omit<Metric, 'type' | 'collect'> {
  readonly type: 'histogram';
  collect(): Iterable<Sample & { readonly suffix: string }>;
}

/** One of the agent's own, which may have other figures for a user with no rule. */
type AgentMetric = (Metric | HistogramMetric) & {
  readonly collectUnhidden?: () => Iterable<Sample>;
};

export interface RegisteredMetric {
  readonly name: string;
  readonly metric: AgentMetric;
  readonly reveals: readonly DataPath[];
}

/** What a metric reveals if it is about the agent as a whole. */
export const AGENT_STATE = '/yangway-agent:agent';

/** The metrics of one agent. Nothing is collected between scrapes. */
export class Metrics {
  private readonly byName = new Map<string, RegisteredMetric>();

  constructor(private readonly schema: Schema) {}

  get all(): RegisteredMetric[] {
    return [...this.byName.values()];
  }

  /** Adds all or, if one is wrong, none. Returns what takes them away again. */
  register(metrics: Readonly<Record<string, AgentMetric>>): () => void {
    const added = Object.entries(metrics).flatMap(([name, metric]) => this.checked(name, metric));
    for (const each of added) this.byName.set(each.name, each);
    return () => added.forEach(({ name }) => this.byName.delete(name));
  }

  private checked(shortName: string, metric: Metric | HistogramMetric): RegisteredMetric[] {
    const name = `yangway_${shortName}`;
    const fault = (text: string) => new Error(`The metric "${shortName}" ${text}.`);
    if (!/^\w+$/.test(shortName)) throw fault('may have only letters, digits and _ in its name');
    if (this.byName.has(name)) throw fault('exists already');
    // An adapter in plain JavaScript has no compiler to tell it.
    const { help, type, reveals = [] } = metric as Partial<Metric | HistogramMetric>;
    if (!help || !['gauge', 'counter', 'histogram'].includes(type ?? '') || reveals.length === 0) {
      throw fault('needs a "help", a "type" of gauge or counter, and the paths that it "reveals"');
    }
    // Nobody has the right to read what is not there.
    if (reveals.some((path) => isWithdrawn(this.schema, path))) return [];
    const paths = reveals.map((path) => nodesAlong(this.schema, path).map((node) => ({ node })));
    return [{ name, metric, reveals: paths }];
  }
}
