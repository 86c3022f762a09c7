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

/** The engine's BFD, as the groups of one LAN use it. */
export function bfdSessionsOn(
  lan: Lan,
  services: EngineServices,
  onRefused: (reason: string) => void,
): BfdSessions {
  function attempt<T>(open: (link: number, source: string) => T): T | undefined {
    const { link, primaryAddress } = lan;
    try {
      return link && primaryAddress ? open(link.index, primaryAddress) : undefined;
    } catch (thrown) {
      onRefused(messageOf(thrown));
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
    tail: (source, discriminator, onChange) =>
      attempt((link) =>
        multipoint.openTail({ link, source, destination }, discriminator, onChange),
      ),
  };
}
