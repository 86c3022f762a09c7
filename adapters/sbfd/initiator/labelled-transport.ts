import { familyOf } from '../../system/linux/addresses.js';
import { labelSender } from '../../system/mpls/label-sender.js';
import { randomLoopback } from '../../system/mpls/packet.js';
import { SBFD_PORT } from '../spec.js';
import type { OpenTransport } from './probe.js';

/** Explicitly label-switched S-BFD probes (RFC 7881 5.1). */
export const labelledTransport: OpenTransport = (services, target, socket) => {
  const sender = services.shared(labelSender);
  const { labels = [], destination: toward } = target;
  const path = { labels, toward, interface: target.interface };
  const destination = randomLoopback(familyOf(toward), services.random);
  const udp = { destination, sourcePort: socket.port, destinationPort: SBFD_PORT };
  return {
    send(payload, labelTtl) {
      const source = target.source ?? sender.nextHop(path)?.source;
      if (source === undefined) return false;
      return sender.send(path, { ...udp, labels, labelTtl, source, payload });
    },
    close: sender.hold(),
  };
};
