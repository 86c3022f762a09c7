import { typeOf } from '../../interfaces/interface-type.js';
import { operStatusOf } from '../../interfaces/link-history.js';
import { findLink, type Link, listLinks } from '../../system/linux/rtnetlink/links.js';
import type { PhyState, PortChanged, ReportedPort } from './model.generated.js';

const isPort = (link: Link) => typeOf(link) !== 'iana-if-type:softwareLoopback';

function phyStateOf(link: Link): PhyState {
  const status = operStatusOf(link);
  return status === 'lower-layer-down' ? 'down' : status;
}

export function reportPorts(only?: string): ReportedPort[] {
  const links = only === undefined ? listLinks() : [findLink(only) ?? []].flat();
  return links.filter(isPort).map((link) => ({
    name: link.name,
    'if-index': link.index,
    type: typeOf(link).replace('iana-if-type:', ''),
    'link-type': link.hasNeighbours ? 'broadcast' : 'point-to-point',
    'mac-address': link.mac,
    'phy-state': phyStateOf(link),
    mtu: link.mtu,
  }));
}

/** Finds out which ports have changed their state. */
export class PortHistory {
  #states = statesNow();

  changes(): PortChanged[] {
    const [before, now] = [this.#states, statesNow()];
    this.#states = now;
    return [...new Set([...before.keys(), ...now.keys()])]
      .filter((name) => before.get(name) !== now.get(name))
      .map((name) => ({ name, 'phy-state': now.get(name) ?? 'not-present' }));
  }
}

const statesNow = () =>
  new Map(
    listLinks()
      .filter(isPort)
      .map((link) => [link.name, phyStateOf(link)]),
  );
