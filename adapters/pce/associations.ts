// Association groups (RFC 8697), and the rules for bidirectional ones (RFC 9059).
import { flags, hasBit, u32, valueOf, wordOf } from './packet/bytes.js';
import { ASSOCIATION_TYPE, type ErrorName, SETUP_TYPE, TLV } from './packet/codes.js';
import type { Association } from './packet/objects.js';
import type { ReportedLsp } from './reported-lsp.js';

export interface Role {
  readonly reverse: boolean;
  readonly coRouted: boolean;
}

export interface Member extends Role {
  readonly lsp: ReportedLsp;
}

interface Ends {
  readonly source?: string;
  readonly destination?: string;
}

export const BIDIRECTIONAL_TYPES: readonly number[] = Object.values(ASSOCIATION_TYPE);

export const isBidirectional = ({ type }: Association): boolean =>
  BIDIRECTIONAL_TYPES.includes(type);

export const areOpposite = (a: Ends, b: Ends): boolean =>
  a.source === b.destination && a.destination === b.source;

/** All that identifies a group (RFC 8697 6.1.4). */
export function groupKey({ type, id, source, tlvs }: Association): string {
  const extras = [TLV.globalSource, TLV.extendedId].map((tlv) => valueOf(tlvs, tlv));
  return [type, id, source, ...extras.map((value) => value?.toString('hex'))].join();
}

/** RFC 9059 4.2: without the TLV, an LSP is forward and not co-routed. */
export function roleOf({ tlvs }: Association): Role {
  const bits = wordOf(tlvs, TLV.bidirectional) ?? 0;
  return { reverse: hasBit(bits, 0), coRouted: hasBit(bits, 1) };
}

export const roleTlv = ({ reverse, coRouted }: Role) => ({
  type: TLV.bidirectional,
  value: u32(flags(reverse, coRouted)),
});

/** An LSP is in at most one. */
export const bidirectionalGroupOf = (lsp?: ReportedLsp): Association | undefined =>
  [...(lsp?.associations.values() ?? [])].find(isBidirectional);

/** The groups of all peers. One lasts as long as it has a member. */
export class Groups {
  readonly #groups = new Map<string, { association: Association; lsps: Set<ReportedLsp> }>();

  *[Symbol.iterator](): Generator<{ association: Association; members: Member[] }> {
    for (const { association } of this.#groups.values()) {
      yield { association, members: this.membersOf(association) };
    }
  }

  has(association: Association): boolean {
    return this.#groups.has(groupKey(association));
  }

  membersOf(association: Association): Member[] {
    const key = groupKey(association);
    return Array.from(this.#groups.get(key)?.lsps ?? [], (lsp) => ({
      lsp,
      ...roleOf(lsp.associations.get(key) ?? association),
    }));
  }

  /** The other members of its bidirectional group. */
  partnersOf(lsp?: ReportedLsp): Member[] {
    const group = bidirectionalGroupOf(lsp);
    return group ? this.membersOf(group).filter((member) => member.lsp !== lsp) : [];
  }

  /** Whether it is the far end's report of a reverse LSP that is known already (RFC 9059 5.5). */
  isSecondView(lsp: ReportedLsp): boolean {
    if (bidirectionalGroupOf(lsp)?.type !== ASSOCIATION_TYPE['single-sided']) return false;
    return this.partnersOf(lsp).some(({ lsp: other, reverse }) => reverse && isSameLsp(lsp, other));
  }

  join(lsp: ReportedLsp, association: Association): void {
    const key = groupKey(association);
    const group = this.#groups.get(key) ?? { association, lsps: new Set() };
    this.#groups.set(key, group);
    group.lsps.add(lsp);
    lsp.associations.set(key, association);
  }

  leave(lsp: ReportedLsp, which: (association: Association) => boolean = () => true): void {
    for (const [key, association] of lsp.associations) {
      if (!which(association)) continue;
      lsp.associations.delete(key);
      const group = this.#groups.get(key);
      group?.lsps.delete(lsp);
      if (group?.lsps.size === 0) this.#groups.delete(key);
    }
  }

  /**
   * Why an LSP may not join a bidirectional group (RFC 9059 5.7). Members change their C flags one
   * after the other, so `mayLag` tells which are still to follow.
   */
  faultOf(
    lsp: ReportedLsp,
    association: Association,
    mayLag: (other: ReportedLsp) => boolean,
  ): ErrorName | undefined {
    const key = groupKey(association);
    const present = bidirectionalGroupOf(lsp);
    if (present && groupKey(present) !== key) return 'association group mismatch';
    if (lsp.setupType !== SETUP_TYPE['rsvp-te']) return 'path setup type not supported';
    const role = roleOf(association);
    const keepsFlag = present !== undefined && roleOf(present).coRouted === role.coRouted;
    const singleSided = association.type === ASSOCIATION_TYPE['single-sided'];
    const others = this.membersOf(association).filter((m) => m.lsp !== lsp && !m.lsp.stale);
    for (const { lsp: other, reverse, coRouted } of others) {
      const sharesTunnel = singleSided && other.peer === lsp.peer;
      if (sharesTunnel && other.identifiers?.tunnelId !== lsp.identifiers?.tunnelId) {
        return 'tunnel mismatch';
      }
      // Two routers each call their own direction the forward one (RFC 9059 3.2).
      if (reverse === role.reverse && (reverse || other.peer === lsp.peer)) {
        return 'direction mismatch';
      }
      if (coRouted !== role.coRouted && !keepsFlag && !mayLag(other)) return 'co-routed mismatch';
      if (!areOpposite(lsp, other) && !(singleSided && isSameLsp(lsp, other))) {
        return 'endpoint mismatch';
      }
    }
    return undefined;
  }
}

const isSameLsp = (a: ReportedLsp, b: ReportedLsp) =>
  a.peer !== b.peer && a.source === b.source && a.destination === b.destination;
