import { SOCK_RAW, Socket } from '../sockets/socket.js';
import {
  AF_NETLINK,
  encodeRequest,
  messagesIn,
  type NetlinkMessage,
  type NetlinkRequest,
  SOL_NETLINK,
} from './message.js';

const NETLINK_ADD_MEMBERSHIP = 1;
const LONGEST_EVENT = 1 << 14;

export interface MonitorOptions {
  readonly protocol: number;
  readonly groups: readonly number[];
  /** Sent on each new socket, for a source that is asked for by a request and not by a group. */
  readonly subscription?: NetlinkRequest;
  readonly onMessage: (message: NetlinkMessage) => void;
  /** Events were lost: read afresh whatever they were keeping up to date. */
  readonly onOverflow: () => void;
}

export interface Monitor {
  /** Delivers at once the events that are waiting. */
  drain(): void;
  close(): void;
}

/** Follows the kernel's multicast groups. Open it before the first dump, so that nothing is missed. */
export function monitorNetlink({
  protocol,
  groups,
  subscription,
  ...handlers
}: MonitorOptions): Monitor {
  let deliver: () => boolean;
  const open = (): Socket =>
    new Socket(AF_NETLINK, SOCK_RAW, protocol).setUp((socket) => {
      const anyPort = Buffer.alloc(12);
      anyPort.writeUInt16LE(AF_NETLINK);
      socket.bind(anyPort, 'netlink');
      socket.setReceiveBuffer(1 << 20);
      for (const group of groups) socket.setOption(SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, group);
      if (subscription) socket.send({ payload: encodeRequest(subscription, 0) });
      deliver = socket.listen(
        ({ payload }) => {
          // It has been cut short.
          if (payload.length === LONGEST_EVENT) return startAfresh();
          for (const message of messagesIn(payload)) handlers.onMessage(message);
        },
        { maxSize: LONGEST_EVENT, onError: startAfresh },
      );
    });

  // What is still queued is older than the dump to come, so it goes with the socket.
  function startAfresh() {
    current.close();
    current = open();
    handlers.onOverflow();
  }

  let current = open();
  return {
    drain() {
      while (deliver());
    },
    close: () => current.close(),
  };
}
