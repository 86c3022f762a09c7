// Where an LSP may run between two nodes, when its hops do not say.

interface Edge {
  readonly metric: number;
}

type Graph<E> = ReadonlyMap<string, ReadonlyMap<string, E>>;

export interface Gap {
  readonly from: string;
  readonly to: string;
  /** How many hops between them name no node. With none, `to` is a loose hop or a node segment. */
  readonly unknown: number;
}

/**
 * The edges of every path that is short enough for the unknown hops, or else of every cheapest path.
 * To book too much wastes bandwidth, and to book too little breaks a guarantee.
 */
export function edgesAcross<E extends Edge>(graph: Graph<E>, gap: Gap): E[] {
  const fitting = gap.unknown > 0 ? edgesWithin(graph, gap, () => 1, gap.unknown + 1) : [];
  return fitting.length > 0 ? fitting : edgesWithin(graph, gap, ({ metric }) => metric);
}

function edgesWithin<E extends Edge>(
  graph: Graph<E>,
  { from, to }: Gap,
  costOf: (edge: Edge) => number,
  most?: number,
): E[] {
  const arcs = [...graph]
    .flatMap(([tail, edges]) =>
      Array.from(edges, ([head, edge]) => ({ tail, head, edge, cost: costOf(edge) })),
    )
    .filter(({ tail, head }) => tail !== to && head !== from);
  const ahead = distances(from, arcs);
  const behind = distances(
    to,
    arcs.map(({ tail, head, cost }) => ({ tail: head, head: tail, cost })),
  );
  const limit = most ?? ahead.get(to) ?? 0;
  return arcs
    .filter(
      ({ tail, head, cost }) =>
        (ahead.get(tail) ?? Infinity) + cost + (behind.get(head) ?? Infinity) <= limit,
    )
    .map(({ edge }) => edge);
}

/** Bellman-Ford. */
function distances(start: string, arcs: readonly { tail: string; head: string; cost: number }[]) {
  const best = new Map([[start, 0]]);
  for (let improved = true; improved;) {
    improved = false;
    for (const { tail, head, cost } of arcs) {
      const distance = (best.get(tail) ?? Infinity) + cost;
      if (distance >= (best.get(head) ?? Infinity)) continue;
      best.set(head, distance);
      improved = true;
    }
  }
  return best;
}
