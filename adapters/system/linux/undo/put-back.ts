import { groupBy } from '../group-by.js';
import { covers } from '../prefixes.js';
import { linkFinder } from '../rtnetlink/link-finder.js';
import { findLink, type Link } from '../rtnetlink/links.js';
import type { RouteHop } from '../rtnetlink/nexthops.js';
import { SystemError } from '../system-error.js';
import { hearsAdvertisements } from './advertised-routes.js';
import { type Belonging, linksAmong } from './belonging.js';
import { addressRanks, becomeFirst, subnetsAhead } from './first-address.js';
import { aheadOf, KIND_NAMES, type KindName, KINDS, occupantsOf, queuesOf } from './inventory.js';
import { subnetOf } from './kinds/addresses.js';
import { ageOf, belongingOf, formsOf, hasExpired, type Loss } from './losses.js';

/** `present`: it was back already. `void`: it has expired, or something newer has its place. */
type Fate = 'waiting' | 'returned' | 'present' | 'void';

export interface Outcome {
  readonly loss: Loss;
  /** On its links as they are numbered now. */
  readonly belonging: Belonging;
  fate: Fate;
  /** It still waits, and a part of it has just been put back as its remnant. */
  isPartlyBack?: boolean;
}

/** Puts back whatever the kernel takes now, short of what `mustWait`. */
export function putBack(
  losses: readonly Loss[],
  mustWait: (each: Belonging) => boolean,
): Outcome[] {
  const byKind = groupBy(losses, ({ kind }) => kind);
  // Where the configuration only changes a prefix length, the kernel keeps the routes.
  const displaced = (byKind.get('addresses') ?? []).map(belongingOf).filter(mustWait);
  const isInDisplacedSubnet = ({ link, gateway }: RouteHop) =>
    displaced.some(
      ({ needs, message }) => gateway && needs.includes(link) && covers(subnetOf(message), gateway),
    );
  const isStranded = ({ loss, belonging }: Outcome) =>
    loss.wasStranded ?? KINDS[loss.kind].gateways?.(belonging.message).some(isInDisplacedSubnet);
  return KIND_NAMES.flatMap((kind) => {
    const find = linkFinder();
    let due: Outcome[] = [];
    const outcomes = inOrderOfReturn(kind, byKind.get(kind) ?? []).map((loss): Outcome => {
      const located = locate(loss, find);
      if (typeof located === 'string') return { loss, belonging: belongingOf(loss), fate: located };
      const outcome: Outcome = { loss, belonging: located, fate: 'waiting' };
      if (!mustWait(located)) due.push(outcome);
      return outcome;
    });
    // One can need another of its kind, as a route does the route to its gateway.
    while (due.length > 0 && attemptAll(kind, due)) {
      due = due.filter(({ fate }) => fate === 'waiting');
    }
    putBackInPart(kind, outcomes, (link) => find(link)?.up ?? false, isStranded);
    return outcomes;
  });
}

/** Whether any has returned. */
function attemptAll(kind: KindName, due: readonly Outcome[]): boolean {
  const indexes = new Set(due.flatMap(({ belonging }) => linksAmong(belonging.needs)));
  const links = [...indexes].flatMap((index) => findLink(index) ?? []);
  const slots = due.map(({ belonging }) => belonging.slot);
  const occupants = occupantsOf(kind, links, slots);
  const changed = new Set<string>();
  for (const outcome of due) {
    const { loss, belonging } = outcome;
    if (changed.has(belonging.slot)) continue;
    outcome.fate = attempt(loss, belonging, occupants.get(belonging.slot) ?? []);
    if (outcome.fate === 'returned') changed.add(belonging.slot);
  }
  return changed.size > 0;
}

function putBackInPart(
  kind: KindName,
  all: readonly Outcome[],
  isUp: (link: number) => boolean,
  isStranded: (outcome: Outcome) => boolean | undefined,
) {
  const parts = all.flatMap((outcome) => {
    const { needs, message } = outcome.belonging;
    const isDue = outcome.fate === 'waiting' && linksAmong(needs).some(isUp);
    const part = isDue && KINDS[kind].part?.(message, isUp, isStranded(outcome));
    return part ? { outcome, part } : [];
  });
  const slots = parts.map(({ outcome }) => outcome.belonging.slot);
  const newcomers = (occupants: ReturnType<typeof occupantsOf>, { loss, belonging }: Outcome) =>
    formsOf(occupants.get(belonging.slot)).filter((form) => !loss.rivals.includes(form));
  const before = occupantsOf(kind, [], slots);
  const back = parts.filter(({ outcome, part }) => {
    const [{ loss }, found] = [outcome, newcomers(before, outcome)];
    const isBetter =
      loss.part !== part.toString('base64') && found.every((form) => loss.remnants?.includes(form));
    return (found.length === 0 || isBetter) && put(loss, part, found.length > 0) === 'returned';
  });
  const after = occupantsOf(kind, [], back.length > 0 ? slots : []);
  for (const { outcome, part } of back) {
    outcome.loss.part = part.toString('base64');
    outcome.loss.remnants = [...(outcome.loss.remnants ?? []), ...newcomers(after, outcome)];
    outcome.isPartlyBack = true;
  }
}

/** Those that are back, behind others of their queue that they stood before. */
export function overtaken(outcomes: readonly Outcome[]): Outcome[] {
  const back = outcomes.filter(({ fate }) => fate === 'returned' || fate === 'present');
  return [...groupBy(back, ({ loss }) => loss.kind)].flatMap(([kind, ofKind]) => {
    const queues = queuesOf(
      kind,
      ofKind.map(({ belonging }) => belonging),
    );
    const ranks = addressRanks();
    const isNoLongerFirst = ({ loss, belonging }: Outcome) =>
      loss.wasFirst && subnetsAhead(belonging, ranks(belonging)).length > 0;
    return ofKind.filter((each) => overtakersOf(each, queues).length > 0 || isNoLongerFirst(each));
  });
}

/** The kernel cannot insert in the middle, so the others go to the back. */
export function regainPlace(outcome: Outcome): void {
  const { kind } = outcome.loss;
  for (const { message } of overtakersOf(outcome, queuesOf(kind, [outcome.belonging]))) {
    KINDS[kind].remove?.(message);
    KINDS[kind].put(message, { age: 0, position: 'last' });
  }
  if (outcome.loss.wasFirst) becomeFirst(outcome.belonging);
}

const overtakersOf = ({ loss, belonging }: Outcome, queues: ReturnType<typeof queuesOf>) =>
  aheadOf(belonging, queues).filter(({ queue }) => !loss.ahead.includes(queue?.member() ?? ''));

/** The latest step's first, so that the oldest form ends up in a slot. IPv6 lists its newest first. */
function inOrderOfReturn(kind: KindName, losses: readonly Loss[]): Loss[] {
  const [ipv6, others] = [true, false].map((wanted) =>
    losses.filter(
      (loss) => wanted === (kind === 'addresses' && belongingOf(loss).slot.includes(':')),
    ),
  ) as [Loss[], Loss[]];
  return [...others, ...ipv6.reverse()].sort((a, b) => b.at - a.at);
}

/** The belonging, on its links as they are numbered now; or why it cannot be tried. */
function locate(loss: Loss, find: (link: number | string) => Link | undefined): Belonging | Fate {
  if (hasExpired(loss)) return 'void';
  const kind = KINDS[loss.kind];
  const belonging = belongingOf(loss);
  const goesByName = loss.outlivesLink ?? true;
  const indexes = new Map<number, number>();
  for (const index of linksAmong(belonging.needs)) {
    const link = find(index) ?? (goesByName ? find(loss.links[index] ?? '') : undefined);
    if (!link) return goesByName ? 'waiting' : 'void';
    if (kind.isReady?.(belonging.message, link) === false) return 'waiting';
    if (loss.wasLearnt && !hearsAdvertisements(link)) return 'waiting';
    if (link.index !== index) indexes.set(index, link.index);
  }
  if (indexes.size === 0) return belonging;
  const message = Buffer.from(belonging.message);
  for (const field of kind.linkFields(message)) {
    field.writeUInt32LE(indexes.get(field.readUInt32LE()) ?? field.readUInt32LE());
  }
  return kind.read(message) as Belonging;
}

function attempt(loss: Loss, belonging: Belonging, occupants: readonly Belonging[]): Fate {
  const { kind, rivals, remnants } = loss;
  if (formsOf(occupants).includes(belonging.form())) return 'present';
  const newcomers = occupants.filter((each) => !rivals.includes(each.form()));
  const givesWay = (each: Belonging) =>
    (remnants?.includes(each.form()) ?? true) ||
    (each.lifetime ?? 0) < 0 ||
    (KINDS[kind].hasDefault && remnants?.length === 0);
  const obstacle = newcomers.find((each) => !givesWay(each));
  // What somebody has put there since is newer than what was lost.
  if (obstacle) return obstacle.keeper === 'agent' ? 'waiting' : 'void';
  return put(loss, belonging.message, newcomers.length > 0);
}

function put(loss: Loss, message: Buffer, replaces = false): Fate {
  const position = replaces ? 'instead' : loss.ahead.length === 0 ? 'first' : 'last';
  try {
    KINDS[loss.kind].put(message, { age: ageOf(loss), position });
    return 'returned';
  } catch (thrown) {
    if (thrown instanceof SystemError) return 'waiting';
    throw thrown;
  }
}
