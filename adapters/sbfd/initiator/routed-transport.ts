import { LinkDirectory } from '../../bfd/sockets/link-directory.js';
import { type Outlet, SourceSocket } from '../../bfd/sockets/source-socket.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import { familyOf } from '../../system/linux/addresses.js';
import { SBFD_PORT, type Target } from '../spec.js';
import type { ProbeTransport } from './probe.js';

/** Each probe looks its link up, so nobody needs telling of a move. */
const linkDirectory = () => new LinkDirectory(() => undefined);

/** IP-routed probes (RFC 7881 5.1), sent from the port that their replies come to. */
export function routedTransport(
  services: EngineServices,
  { destination, source, interface: name }: Target,
  outlet: Outlet,
): ProbeTransport {
  const socket = new SourceSocket(familyOf(destination), outlet);
  const links = services.shared(linkDirectory);
  let aimed: { readonly link?: number; readonly ttl: number } | undefined;
  return {
    send(bytes, ttl) {
      const link = name === undefined ? undefined : links.find(name)?.index;
      if (name !== undefined && link === undefined) return false;
      if (aimed?.ttl !== ttl || aimed.link !== link) {
        aimed = { link, ttl };
        socket.aim({ address: destination, port: SBFD_PORT, source, link, ttl });
      }
      return socket.send(bytes);
    },
  };
}
