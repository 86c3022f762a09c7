import { SINGLE_HOP_PORT } from '../../bfd/spec.js';
import { familyOf } from '../../system/linux/addresses.js';
import { isLabelledDestination } from '../../system/mpls/packet.js';
import { SBFD_PORT } from '../../sbfd/spec.js';
import type {
  EgressNetwork,
  Environment,
  LabelledArrival,
  ReceivedDatagram,
} from '../environment.js';
import { LSP_PING_PORT } from '../packet/echo-message.js';
import type { EgressSpec } from '../spec.js';
import { Responder } from './responder.js';
import { EgressTable } from './session-table.js';

/** No session over plain IP has this port, so none takes a packet whose TTL proves nothing. */
const UNDER_LABELS = 0;

/** The end of LSPs: takes what arrives along them for LSP Ping, BFD and S-BFD. */
export class Egress {
  readonly table: EgressTable;
  readonly responder: Responder;
  #spec?: EgressSpec;

  constructor(
    private readonly environment: Environment,
    private readonly network: EgressNetwork,
  ) {
    this.table = new EgressTable(environment, network);
    this.responder = new Responder(environment.clock, network, this.table);
  }

  configure(spec: EgressSpec | undefined): void {
    this.#spec = spec;
    this.responder.allow(spec?.allowedSources ?? []);
    this.table.configure(spec ?? { labels: new Map() });
  }

  receive(datagram: ReceivedDatagram): void {
    const { labels, labelTtl, source, destination, destinationPort } = datagram;
    if (!this.#spec || !isLabelledDestination(destination)) return;
    const endsHere = this.table.labelMap.foreignDepth(labels) === 0;
    // The kernel may be switching another label, and then only expiry makes the packet ours.
    if (!endsHere && labelTtl > 1) return;
    if (destinationPort === LSP_PING_PORT) {
      this.responder.receive(datagram, this.#spec);
    } else if (destinationPort === SINGLE_HOP_PORT && endsHere) {
      const arrival: LabelledArrival = { ...datagram, family: familyOf(source), ttl: 0 };
      this.environment.discriminators.deliver(arrival, UNDER_LABELS);
    } else if (destinationPort === SBFD_PORT && labelTtl > 0) {
      // The reflector itself takes the probes that come without labels.
      this.network.reflect(datagram);
    }
  }
}
