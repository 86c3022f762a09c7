import type { Changes, Configured } from '../index.js';
import { familyOf, isLinkLocal, isUnicast } from '../system/linux/addresses.js';
import { listAddresses } from '../system/linux/rtnetlink/addresses.js';
import { ARPHRD_ETHER, findLink, type Link, listLinks } from '../system/linux/rtnetlink/links.js';
import { hasForeignFilters } from './attachment.js';
import {
  addressesByDevice,
  bookingOf,
  endpointsOf,
  expand,
  linkNameOf,
  slicesOn,
} from './translate.js';
import { type DeviceConfig, type Model, SLICES, type SlicesConfig } from './model.js';
import { foreignRoot } from './shaper.js';
import { keptSlices, type Plan } from './spec.js';
import { findTunnel } from './tunnel.js';

type Refusal = Configured<SlicesConfig>['refusal'];

/** `held` is what this device has installed. */
export function checkSlices(changes: Changes<Model>, held: Plan | undefined): void {
  for (const change of changes.of(SLICES)) {
    const refusal: Refusal = (message, below) => change.refusal(message, below);
    if (held && !changes.initial) checkRemovals(held, expand(change.after), refusal);
    if (change.kind === 'removed') continue;
    checkService(change.after, refusal);
    checkClaims(change.after, held, changes.initial, refusal);
  }
}

/** Judges every device, so that all of them accept or refuse the same document. */
function checkService(config: SlicesConfig, refusal: Refusal): void {
  for (const device of config.device ?? []) checkDevice(config, device, refusal);
  const addresses = addressesByDevice(config);
  for (const slice of config.slice ?? []) {
    const families = endpointsOf(slice).map(({ device }) => familyOf(addresses.get(device) ?? ''));
    if (new Set(families).size === 1) continue;
    const message = `The devices of ${slice.name} have both IPv4 and IPv6 addresses; a tunnel takes one kind.`;
    throw refusal(message, `slice=${slice.name}`);
  }
}

function checkDevice(config: SlicesConfig, device: DeviceConfig, refusal: Refusal): void {
  const { name, address, underlay, capacity } = device;
  if (!isUnicast(address) || isLinkLocal(address)) {
    throw refusal(`A tunnel cannot end at ${address}.`, `device=${name}/address`);
  }
  const { guaranteed, available } = bookingOf(config, device);
  if (available < 0) {
    throw refusal(
      `${name} is overbooked by ${-available} kbit/s: its capacity is ${capacity}, its slices are ` +
        `guaranteed ${guaranteed}, and ${device['best-effort-bandwidth']} are kept for best effort.`,
      `device=${name}/capacity`,
    );
  }

  const own = slicesOn(config, device);
  const uses = new Map(
    own.map(({ slice }) => [linkNameOf(slice.vni), `the link of ${slice.name}`]),
  );
  if (uses.has(underlay)) {
    throw refusal(`On ${name}, ${underlay} is ${uses.get(underlay)}.`, `device=${name}/underlay`);
  }
  uses.set(underlay, 'the underlay');
  for (const { slice, endpoint } of own) {
    const at = `slice=${slice.name}/endpoint=${name}`;
    const { ip, interface: port } = endpoint;
    if (ip !== undefined && !isUnicast(ip)) {
      throw refusal(`${ip} is not a unicast address.`, `${at}/ip`);
    }
    if (port === undefined) continue;
    if (uses.has(port))
      throw refusal(`On ${name}, ${port} is ${uses.get(port)}.`, `${at}/interface`);
    uses.set(port, `the port of ${slice.name}`);
  }
}

/** Refuses to take over what something else on this device uses. At start, tunnels are adopted. */
function checkClaims(
  config: SlicesConfig,
  held: Plan | undefined,
  atStart: boolean,
  refusal: Refusal,
): void {
  const plan = expand(config);
  if (!plan) return;
  const device = config['local-device'];
  const underlay = plan.underlay === held?.underlay ? undefined : findLink(plan.underlay);
  const root = underlay && foreignRoot(underlay);
  if (root) {
    const message = `${plan.underlay} already has a root qdisc (${root.kind}). Remove it first.`;
    throw refusal(message, `device=${device}/underlay`);
  }

  const ours = new Set(held?.slices.flatMap(({ link, accessPort }) => [link, accessPort]));
  for (const { name, link, accessPort } of plan.slices) {
    const namesake = ours.has(link) ? undefined : findLink(link);
    if (namesake && !(atStart && namesake.kind === 'vxlan')) {
      throw refusal(`There is already a link named ${link}.`, `slice=${name}/vni`);
    }
    const obstacle = accessPort && !ours.has(accessPort) && whyNoAccessPort(accessPort);
    if (!obstacle) continue;
    const message = `${accessPort} cannot be given to a slice: ${obstacle}.`;
    throw refusal(message, `slice=${name}/endpoint=${device}/interface`);
  }
}

/** Refuses to delete a tunnel along with what an undo could not make again. */
function checkRemovals(held: Plan, next: Plan | undefined, refusal: Refusal): void {
  const kept = new Set(keptSlices(held, next).map(({ vni }) => vni));
  for (const slice of held.slices) {
    const tunnel = !kept.has(slice.vni) && findTunnel(slice);
    const burden = tunnel && burdenOn(tunnel);
    if (burden) throw refusal(`Deleting ${slice.link} would destroy ${burden}. Remove it first.`);
  }
}

function burdenOn(tunnel: Link): string | undefined {
  const upper = listLinks().find(({ parent }) => parent === tunnel.index);
  const root = foreignRoot(tunnel);
  if (upper) return `the link ${upper.name}, which is stacked on it`;
  if (root) return `its root qdisc (${root.kind})`;
  return hasForeignFilters(tunnel) ? 'an ingress filter on it' : undefined;
}

function whyNoAccessPort(name: string): string | undefined {
  const port = findLink(name);
  if (!port) return undefined;
  if (port.hardwareType !== ARPHRD_ETHER) return 'it is not Ethernet';
  if (port.master) return 'it belongs to a bridge, a bond or a VRF';
  const address = listAddresses({ link: port.index }).find(({ ip }) => !isLinkLocal(ip));
  return address && `it has the address ${address.ip}`;
}
