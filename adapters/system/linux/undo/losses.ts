// Finds what a step has destroyed by comparing, so it holds whatever this kernel chooses to drop.
import { uptime } from 'node:os';
import { groupBy } from '../group-by.js';
import { linkFinder } from '../rtnetlink/link-finder.js';
import { findLink, type Link, listLinks } from '../rtnetlink/links.js';
import { SystemError } from '../system-error.js';
import { hearsAdvertisements, isLearnt } from './advertised-routes.js';
import { type Belonging, linksAmong, type Return } from './belonging.js';
import { atRisk, type Hazard, KIND_NAMES, type KindName, KINDS, occupantsOf } from './inventory.js';

/** A belonging that is, or is about to be, lost. It is stored as JSON. */
export interface Loss {
  readonly kind: KindName;
  /** In base64. */
  readonly message: string;
  /** When it was read, in seconds since the boot: the time of day can be set. */
  readonly at: number;
  /** The names of its links, by index. */
  readonly links: Readonly<Record<number, string>>;
  /** The forms of the others in its slot. */
  readonly rivals: readonly string[];
  readonly wasFirst: boolean;
  /** A route that the kernel had from a Router Advertisement. */
  readonly wasLearnt?: boolean;
  /** The forms that the step left in its place. Absent until the step is known to be over. */
  readonly remnants?: readonly string[];
  /** The step deleted its link, and it waits for one of that name. */
  readonly outlivesLink?: boolean;
}

export const belongingOf = ({ kind, message }: Loss) =>
  KINDS[kind].read(Buffer.from(message, 'base64')) as Belonging;

export const describeLoss = (loss: Loss): string =>
  belongingOf(loss).describe((link) => loss.links[link] ?? String(link));

export const ageOf = ({ at }: Pick<Loss, 'at'>): number => Math.round(uptime() - at);

export const hasExpired = (loss: Loss): boolean =>
  (belongingOf(loss).lifetime ?? Infinity) <= ageOf(loss);

const formsOf = (occupants: readonly Belonging[] = []) => occupants.map((each) => each.form());

/** Before a step: what it could destroy, and a function that tells afterwards what it did. */
export function foresee(hazards: readonly Hazard[], isOurs: (each: Belonging) => boolean) {
  const all = listLinks();
  const names = new Map(all.map(({ index, name }) => [index, name]));
  const { links, found } = atRisk(hazards, all);
  const at = uptime();
  const kinds = found.map(({ kind, belongings }) => {
    const theirs = belongings.filter((each) => !isOurs(each));
    const slots = theirs.map(({ slot }) => slot);
    const before = occupantsOf(kind, links, slots);
    const entries = theirs.map((belonging) => {
      const [form, forms] = [belonging.form(), formsOf(before.get(belonging.slot))];
      const used = linksAmong(belonging.needs).map(
        (link) => [link, names.get(link) ?? ''] as const,
      );
      const loss: Loss = {
        kind,
        message: belonging.message.toString('base64'),
        at,
        links: Object.fromEntries(used),
        rivals: forms.filter((other) => other !== form),
        wasFirst: forms[0] === form,
        wasLearnt: isLearnt(belonging) || undefined,
      };
      return { slot: belonging.slot, form, loss };
    });
    return { kind, slots, entries };
  });

  function actual(): Loss[] {
    // Asking for a link has the kernel finish what it does about a change of carrier.
    const remaining = links.flatMap(({ index }) => findLink(index) ?? []);
    const find = linkFinder();
    return kinds.flatMap(({ kind, slots, entries }) => {
      const after = occupantsOf(kind, remaining, slots);
      return entries.flatMap(({ slot, form, loss }) => {
        const forms = formsOf(after.get(slot));
        if (forms.includes(form)) return [];
        const remnants = forms.filter((other) => !loss.rivals.includes(other));
        const outlivesLink = Object.keys(loss.links).some((link) => !find(Number(link)));
        return { ...loss, remnants, outlivesLink };
      });
    });
  }
  return { possible: kinds.flatMap(({ entries }) => entries.map(({ loss }) => loss)), actual };
}

/** Oldest first. Where a remnant is lost in turn, what is left of it is the older loss's as well. */
export function mergeLosses(older: readonly Loss[], newer: readonly Loss[]): Loss[] {
  const keyOf = (loss: Loss, form = belongingOf(loss).form()) =>
    `${loss.kind} ${belongingOf(loss).slot} ${form}`;
  const byKey = new Map(older.length > 0 ? newer.map((loss) => [keyOf(loss), loss]) : []);
  const kept = older
    .filter((loss) => !byKey.has(keyOf(loss)))
    .map((loss) => ({
      ...loss,
      remnants: loss.remnants?.flatMap((form) => [
        form,
        ...(byKey.get(keyOf(loss, form))?.remnants ?? []),
      ]),
    }));
  return [...kept, ...newer];
}

/** What becomes of a loss: `void` if it has expired, is back already or has been superseded. */
type Fate = 'waiting' | 'returned' | 'void';

/** Puts back whatever the kernel takes now, short of what `mustWait`. */
export function putBack(losses: readonly Loss[], mustWait: (each: Belonging) => boolean) {
  const fates = new Map<Loss, Fate>();
  const returned: { loss: Loss; belonging: Belonging }[] = [];
  const byKind = groupBy(losses, ({ kind }) => kind);
  for (const kind of KIND_NAMES) {
    const find = linkFinder();
    let due: typeof returned = [];
    for (const loss of inOrderOfReturn(kind, byKind.get(kind) ?? [])) {
      const located = locate(loss, find);
      if (typeof located === 'string') fates.set(loss, located);
      else if (!mustWait(located)) due.push({ loss, belonging: located });
    }
    // One can need another of its kind, as a route does the route to its gateway.
    for (let count = -1; due.length > 0 && count < returned.length;) {
      count = returned.length;
      const indexes = new Set(due.flatMap(({ belonging }) => linksAmong(belonging.needs)));
      const links = [...indexes].flatMap((index) => findLink(index) ?? []);
      const slots = due.map(({ belonging }) => belonging.slot);
      const occupants = occupantsOf(kind, links, slots);
      due = due.filter((each) => {
        const fate = attempt(each.loss, each.belonging, occupants.get(each.belonging.slot) ?? []);
        fates.set(each.loss, fate);
        if (fate === 'returned') returned.push(each);
        return fate === 'waiting';
      });
    }
  }
  return {
    returned,
    waiting: losses.filter((each) => (fates.get(each) ?? 'waiting') === 'waiting'),
  };
}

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
  const message = Buffer.from(loss.message, 'base64');
  const goesByName = loss.outlivesLink ?? true;
  for (const field of kind.linkFields(message)) {
    const index = field.readUInt32LE();
    const link = find(index) ?? (goesByName ? find(loss.links[index] ?? '') : undefined);
    if (!link) return goesByName ? 'waiting' : 'void';
    if (kind.needsUp && !link.up) return 'waiting';
    if (loss.wasLearnt && !hearsAdvertisements(link)) return 'waiting';
    field.writeUInt32LE(link.index);
  }
  return kind.read(message) as Belonging;
}

function attempt(loss: Loss, belonging: Belonging, occupants: readonly Belonging[]): Fate {
  const { kind, rivals, remnants, wasFirst } = loss;
  if (formsOf(occupants).includes(belonging.form())) return 'void';
  const newcomers = occupants.filter((each) => !rivals.includes(each.form()));
  const givesWay = (each: Belonging) =>
    (remnants?.includes(each.form()) ?? true) ||
    (KINDS[kind].hasDefault && remnants?.length === 0) ||
    (kind === 'addresses' && each.keeper === 'agent' && each.lifetime === undefined);
  const obstacle = newcomers.find((each) => !givesWay(each));
  // What somebody has put there since is newer than what was lost.
  if (obstacle) return obstacle.keeper === 'agent' ? 'waiting' : 'void';
  const position: Return['position'] = newcomers.length ? 'instead' : wasFirst ? 'first' : 'last';
  try {
    KINDS[kind].put(belonging.message, { age: ageOf(loss), position });
    return 'returned';
  } catch (thrown) {
    if (thrown instanceof SystemError) return 'waiting';
    throw thrown;
  }
}
