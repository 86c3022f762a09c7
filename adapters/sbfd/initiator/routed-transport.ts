import { LinkDirectory } from '../../bfd/sockets/link-directory.js';
import { SourceSocket } from '../../bfd/sockets/source-socket.js';
import type { EngineServices } from '../../runtime/engine/engine.js';
import { familyOf } from '../../system/linux/addresses.js';
import type { IpSocket } from '../../system/linux/sockets/ip-socket.js';
import { tolerating } from '../../system/linux/system-error.js';
import { SBFD_PORT, type Target } from '../spec.js';
import { openOnLink } from './open-on-link.js';
import type { OpenTransport } from './probe.js';

/** Each probe looks its link up, so nobody needs telling of a move. */
const linkDirectory = () => new LinkDirectory(() => undefined);

/**
 * IP-routed probes (RFC 7881 5.1), sent from the port that their replies come to. `listen` is given
 * any further socket that it opens on that port.
 */
export function routedTransport(
  services: EngineServices,
  { destination, source, interface: name }: Target,
  port: IpSocket,
  listen: (socket: IpSocket) => void,
): ReturnType<OpenTransport> {
  const family = familyOf(destination);
  const links = services.shared(linkDirectory);
  let socket = new SourceSocket(family, port);
  let aimed: { readonly link?: number; readonly ttl: number } | undefined;
  let onLink: IpSocket | undefined;

  function keepTo(link: number): boolean {
    const opened = tolerating(['EMFILE', 'ENFILE'], () => openOnLink(port, link).setUp(listen));
    if (!opened) return false;
    onLink?.close();
    socket = new SourceSocket(family, (onLink = opened));
    return true;
  }

  return {
    send(bytes, ttl) {
      const link = name === undefined ? undefined : links.find(name)?.index;
      if (name !== undefined && link === undefined) return false;
      if (aimed?.ttl !== ttl || aimed.link !== link) {
        const mayStray = family === 'ipv6' && source !== undefined && link !== undefined;
        if (mayStray && aimed?.link !== link && !keepTo(link)) return false;
        aimed = { link, ttl };
        socket.aim({ address: destination, port: SBFD_PORT, source, link, ttl });
      }
      return socket.send(bytes);
    },
    close: () => onLink?.close(),
  };
}
