import type { Change, Configuration } from '../../index.js';
import type { DelegateContext } from '../../runtime/delegation/delegate.js';
import { LinkOverrides, warningOf } from '../../system/linux/managed/link-overrides.js';
import type { Upkeep } from '../../system/linux/managed/upkeep.js';
import type { Address } from '../../system/linux/rtnetlink/addresses.js';
import { findLink, type Link, listLinks } from '../../system/linux/rtnetlink/links.js';
import { type Edit, editsBetween, portElements } from './elements.js';
import { addGateways, listGateways } from './gateways.js';
import { overridesFor } from './link-settings.js';
import type { Interface, Model, User } from './model.js';
import { Port } from './port.js';
import type { ServiceChange } from './service.js';
import type { Element } from './sets.js';
import { type Attachment, UserRoutes } from './user-routes.js';

/** The kernel drops routes, neighbours or addresses when any of these changes. */
const signatureOf = (link?: Link) =>
  link && [link.index, link.name, link.up, link.running, link.mac, link.master, link.mtu].join();

/** Keeps the links' side of things: settings, gateways, and the users' routes. */
export class Ports {
  readonly routes: UserRoutes;
  readonly #ports = new Map<string, Port>();
  readonly #byIndex = new Map<number, Port>();
  /** Those on which the kernel may have lost something. */
  readonly #disturbed = new Set<Port>();
  readonly #overrides: LinkOverrides;

  constructor(
    private readonly context: DelegateContext<Model>,
    private readonly upkeep: Upkeep,
    /** Its link has come up, or has changed. */
    private readonly onRestored: (user: User, hasNewMac: boolean) => void,
  ) {
    this.routes = new UserRoutes(context.memo);
    this.#overrides = new LinkOverrides(context, upkeep);
  }

  get isEmpty(): boolean {
    return this.#ports.size === 0;
  }

  named(name: string): Port | undefined {
    return this.#ports.get(name);
  }

  at(index: number): Port | undefined {
    return this.#byIndex.get(index);
  }

  elements(): Element[] {
    return [...this.#ports.values()].flatMap(({ config }) => (config ? portElements(config) : []));
  }

  /** Changes nothing in the kernel. */
  configure(changes: readonly Change<Interface>[]): Edit[] {
    return changes.flatMap(({ keys, after }) => {
      const port = this.#open(String(keys[0]));
      const edits = editsBetween(
        port.config ? portElements(port.config) : [],
        after ? portElements(after) : [],
      );
      port.config = after?.['bas-enable'] ? after : undefined;
      this.#closeIfUnused(port);
      return edits;
    });
  }

  /** Takes note of the users. Returns the function that changes the kernel to match. */
  assign(changes: readonly ServiceChange[]): () => void {
    const regated = new Set<Port>();
    const count = (user: User | undefined, step: 1 | -1) => {
      if (!user) return undefined;
      const port = this.#open(user.interface);
      if (port.count(user, step)) regated.add(port);
      return port.attachmentOf(user);
    };
    const arrivals = changes.map(({ after }) => count(after?.user, 1));
    const moves = changes.map(({ before, after }, index) => {
      if (before) this.#open(before.user.interface).users.delete(before.user);
      if (after) this.#open(after.user.interface).users.add(after.user);
      return { from: count(before?.user, -1), to: arrivals[index] };
    });
    for (const port of regated) this.#closeIfUnused(port);
    return () => {
      // Routes first: a link's last gateway takes them along, and each removal would then fail.
      this.routes.move(moves);
      this.#placeGateways(regated);
    };
  }

  /** Compares all gateways and routes: at start, and when events were lost. */
  readonly reconcile = (): void => {
    for (const port of this.#ports.values()) this.#locate(port);
    this.#overrides.collateral.removeAddresses(listGateways().filter(({ link }) => !this.at(link)));
    this.#placeGateways(this.#ports.values());
    const users = [...this.#ports.values()].flatMap((port) => [...port.users]);
    this.routes.reconcile(this.#attachmentsOf(users));
    this.enforceSettings();
  };

  enforceSettings(): void {
    const configuration = this.context.configuration as unknown as Configuration;
    const plans = listLinks().map((link) => {
      const config = this.named(link.name)?.config;
      return { link, overrides: config ? overridesFor(config, configuration) : [] };
    });
    this.#overrides.enforceEverywhere(plans, warningOf(this.upkeep));
  }

  /** If several of a sample had lost their routes, so have others: somebody has flushed a table. */
  repairRoutes(sample: readonly User[]): void {
    if (this.routes.repair(this.#attachmentsOf(sample)) > 1) this.reconcile();
  }

  onLink(link: Link, removed: boolean): void {
    for (const port of [this.named(link.name), this.at(link.index)]) {
      if (port && (removed || signatureOf(port.link) !== signatureOf(link))) this.#disturb(port);
    }
  }

  onAddressRemoved({ link, ip }: Address): void {
    const port = this.at(link);
    if (port?.gateways.of(ip)) this.#disturb(port);
  }

  close(): void {
    this.#overrides.close();
  }

  /** Additions go first: with its last IPv4 address a link loses its routes. */
  #placeGateways(ports: Iterable<Port>): void {
    const { collateral } = this.#overrides;
    const unwanted = Array.from(ports, (port) => port.addGateways());
    collateral.removeAddresses(unwanted.flat());
    if (unwanted.length > 0) collateral.restore();
  }

  #disturb(port: Port): void {
    this.#disturbed.add(port);
    this.upkeep.schedule(this.#restore);
  }

  readonly #restore = (): void => {
    const ports = [...this.#disturbed].filter((port) => this.named(port.name) === port);
    this.#disturbed.clear();
    // Every renamed link is cleared before any is filled, since two may have swapped names.
    for (const port of ports) {
      const index = port.link?.index;
      const attachments = this.#attachmentsOf([...port.users]);
      this.#locate(port);
      if (
        index === undefined ||
        (index === port.link?.index && !port.whyUnusable) ||
        !findLink(index)
      )
        continue;
      this.routes.move(attachments.map((from) => ({ from })));
      this.#overrides.collateral.removeAddresses(addGateways(index, []).unwanted);
    }
    this.#placeGateways(ports);
    for (const port of ports) {
      this.routes.move(this.#attachmentsOf([...port.users]).map((to) => ({ to })));
      if (port.whyUnusable) continue;
      const hasNewMac = port.knownMac !== undefined && port.knownMac !== port.link?.mac;
      port.knownMac = port.link?.mac;
      for (const user of port.users) this.onRestored(user, hasNewMac);
    }
    this.enforceSettings();
  };

  #attachmentsOf(users: readonly User[]): Attachment[] {
    return users.flatMap((user) => this.named(user.interface)?.attachmentOf(user) ?? []);
  }

  #open(name: string): Port {
    const known = this.#ports.get(name);
    if (known) return known;
    const port = new Port(name);
    this.#ports.set(name, port);
    this.#locate(port);
    return port;
  }

  #closeIfUnused(port: Port): void {
    if (port.config || port.users.size > 0) return;
    this.#ports.delete(port.name);
    this.#unlist(port);
  }

  #locate(port: Port): void {
    this.#unlist(port);
    port.link = findLink(port.name);
    port.knownMac ??= port.link?.mac;
    if (port.link) this.#byIndex.set(port.link.index, port);
  }

  #unlist(port: Port): void {
    if (port.link && this.at(port.link.index) === port) this.#byIndex.delete(port.link.index);
  }
}
