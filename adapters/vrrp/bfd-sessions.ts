import { messageOf } from '../../yang/error.js';
import { sessionTable } from '../bfd/clients/session-table.js';
import { multipointSessions } from '../bfd/multipoint/sessions.js';
import type { EngineServices } from '../runtime/engine/engine.js';
import type { Lan } from './lan.js';
import type { BfdSessions } from './protocol/environment.js';
import { VRRP_GROUP } from './protocol/packet.js';
import { SharedSessions } from './shared-sessions.js';

const sharedSessions = (services: EngineServices) =>
  new SharedSessions(services.shared(sessionTable));

interface User {
  primaryAddress(): string;
  isVirtual(address: string): boolean;
  onRefused(reason: string): void;
}

/** The engine's BFD, as one group uses it. */
export function bfdSessionsOn(lan: Lan, services: EngineServices, user: User): BfdSessions {
  function attempt<T>(open: (link: number, source: string) => T): T | undefined {
    const [{ link }, primaryAddress] = [lan, user.primaryAddress()];
    try {
      return link && primaryAddress ? open(link.index, primaryAddress) : undefined;
    } catch (thrown) {
      user.onRefused(messageOf(thrown));
      return undefined;
    }
  }
  const multipoint = services.shared(multipointSessions);
  const destination = VRRP_GROUP[lan.family];

  return {
    withPeer: (peer, timers, onChange) =>
      attempt((_, source) => {
        const path = {
          kind: 'single-hop',
          interface: lan.name,
          source,
          destination: peer,
        } as const;
        return services.shared(sharedSessions).request({ ...timers, path }, onChange);
      }),
    head: (timers, inherited) =>
      attempt((link, source) =>
        multipoint.openHead({ link, source, destination }, timers, inherited),
      ),
    // The draft has a head send from "VRID", which may be read as the virtual router's address.
    tail: (source, discriminator, onChange) =>
      attempt((link) =>
        multipoint.openTail(
          { link, source, destination, isAlias: (ip) => user.isVirtual(ip) },
          discriminator,
          onChange,
        ),
      ),
  };
}
