import type { Clock, Timer } from '../../runtime/engine/clock.js';
import { familyOf, type IpFamily, sharePrefix } from '../../system/linux/addresses.js';
import { Attributes } from '../../system/linux/netlink/attributes.js';
import { NETLINK_ROUTE, type NetlinkMessage } from '../../system/linux/netlink/message.js';
import type { Monitor } from '../../system/linux/netlink/monitor.js';
import { Netlink } from '../../system/linux/netlink/netlink.js';
import { splitPrefix } from '../../system/linux/prefixes.js';
import {
  decodeRoute,
  MAIN_TABLE,
  type Route,
  RTA,
  RTM_GETROUTE,
  RTMSG_SIZE,
  withHops,
} from '../../system/linux/rtnetlink/routes.js';
import { familyIn, headerFor } from '../../system/linux/rtnetlink/rtnetlink.js';
import { watchNetwork } from '../../system/linux/rtnetlink/watch.js';

/** It reads for this long, and then leaves as long to timers and packets. */
const SLICE_MS = 1;
const RETRY_MS = 1000;

interface Listener {
  onRead(): void;
  onError(thrown: unknown): void;
}

/** The main table's routes that cover some prefixes. The table may be huge, and is read in slices. */
export class CoveringRoutes {
  /** In the kernel's order. Undefined until they have been read once. */
  routes?: readonly Route[];
  readonly #targets: readonly (readonly [address: Buffer, length: number])[];
  readonly #families: ReadonlySet<IpFamily>;
  readonly #monitor: Monitor;
  readonly #slice: Timer;
  #reading?: Generator<undefined, Route[]>;
  #isStale = false;

  constructor(
    readonly prefixes: ReadonlySet<string>,
    clock: Clock,
    private readonly listener: Listener,
  ) {
    this.#targets = Array.from(prefixes, splitPrefix);
    this.#families = new Set(Array.from(prefixes, familyOf));
    this.#slice = clock.timer(() => this.#readOn());
    const { reread } = this;
    this.#monitor = watchNetwork({ wantsRoute: this.#covers, onRoute: reread, onOverflow: reread });
    reread();
  }

  readonly reread = (): void => {
    this.#isStale = true;
    if (!this.#slice.isSet) this.#slice.setAfter(0);
  };

  close(): void {
    this.#slice.cancel();
    this.#monitor.close();
    this.#reading?.return([]);
  }

  #readOn(): void {
    try {
      const { value: routes } = (this.#reading ??= this.#read()).next();
      if (!routes || this.#isStale) this.#slice.setAfter(SLICE_MS);
      if (!routes) return;
      [this.routes, this.#reading] = [routes, undefined];
      this.listener.onRead();
    } catch (thrown) {
      [this.routes, this.#reading] = [this.routes ?? [], undefined];
      this.#slice.setAfter(RETRY_MS);
      this.listener.onError(thrown);
    }
  }

  *#read(): Generator<undefined, Route[]> {
    this.#isStale = false;
    const routes: Route[] = [];
    const netlink = new Netlink(NETLINK_ROUTE);
    let pauseAt = performance.now() + SLICE_MS;
    try {
      for (const family of this.#families) {
        const header = headerFor(RTMSG_SIZE, family);
        const request = { action: 'list the routes', type: RTM_GETROUTE, header };
        for (const message of netlink.stream(request)) {
          const route = this.#covers(message) && decodeRoute(message);
          if (route) routes.push(route);
          if (performance.now() < pauseAt) continue;
          yield;
          pauseAt = performance.now() + SLICE_MS;
        }
      }
      return withHops(routes);
    } finally {
      netlink.close();
    }
  }

  /** From struct rtmsg, at a small part of the cost of decoding the route. */
  readonly #covers = ({ body }: NetlinkMessage): boolean => {
    const [, length = 0, sourceLength, tos, table] = body;
    if (!familyIn(body) || table !== MAIN_TABLE || sourceLength !== 0 || tos !== 0) return false;
    const destination = new Attributes(body.subarray(RTMSG_SIZE)).bytes(RTA.DST);
    return this.#targets.some(
      ([address, longest]) =>
        length <= longest && (!destination || sharePrefix(destination, address, length)),
    );
  };
}
