import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import type { Changes, Configuration } from '../../index.js';
import { covers } from '../../system/linux/prefixes.js';
import { findLink } from '../../system/linux/rtnetlink/links.js';
import { lookUpRoute } from '../../system/linux/rtnetlink/routes.js';
import { checkCollisions, collision } from '../holdings.js';
import { INTERFACE, type Model, SEGMENT, USER } from './model.js';
import { connectedSubnets, segmentCollisionOf } from './own-network.js';

const ACCEPTED = 'net.server.socket';

const accessIn = (configuration: Configuration<Model>) => (name: string) =>
  configuration.get(INTERFACE, name)?.['bas-enable'] === true;

/** Refuses what would cut the user plane off from its network, or from those who manage it. */
export class Lifelines {
  readonly #sockets = new Set<Socket>();

  constructor() {
    subscribe(ACCEPTED, this.#note);
  }

  check(changes: Changes<Model>): void {
    const [users, segments, interfaces] = [
      changes.of(USER),
      changes.of(SEGMENT),
      changes.of(INTERFACE),
    ];
    if (![users, segments, interfaces].some((list) => list.some(({ after }) => after))) return;
    const subnets = connectedSubnets(accessIn(changes.after));
    const clients = this.#clients(accessIn(changes.before));
    checkCollisions(users, [...clients, ...subnets]);
    for (const change of segments) {
      if (!change.after) continue;
      const { prefix, 'next-hop': nextHop } = change.after;
      const client = clients.find(
        (each) => each.gateway && each.gateway !== nextHop && covers(prefix, each.prefix),
      );
      const reason = client
        ? `${prefix} would take the route to ${client.title}.`
        : segmentCollisionOf(prefix, subnets);
      if (reason) throw collision(change, reason, 'prefix');
    }
    for (const change of interfaces) {
      const client =
        change.after?.['bas-enable'] && clients.find(({ link }) => link === change.after?.name);
      if (client)
        throw collision(
          change,
          `BAS on ${client.link} would shut out ${client.title}.`,
          'bas-enable',
        );
    }
  }

  stop(): void {
    unsubscribe(ACCEPTED, this.#note);
  }

  readonly #note = (message: unknown): void => {
    const { socket } = message as { socket: Socket };
    this.#sockets.add(socket.once('close', () => this.#sockets.delete(socket)));
  };

  /** The other machines that are connected to the agent, and how it reaches each. */
  #clients(isAccess: (name: string) => boolean) {
    const addresses = Array.from(this.#sockets, ({ remoteAddress = '' }) =>
      remoteAddress.replace(/^::ffff:(?=.*\.)|%.*/, ''),
    );
    return [...new Set(addresses)].flatMap((prefix) => {
      const route = prefix ? lookUpRoute({ to: prefix }) : undefined;
      const link =
        route?.type === 'unicast' && route.link !== undefined
          ? findLink(route.link)?.name
          : undefined;
      if (link === undefined || isAccess(link)) return [];
      return {
        prefix,
        link,
        gateway: route?.gateway,
        title: `${prefix}, which manages this user plane`,
      };
    });
  }
}
