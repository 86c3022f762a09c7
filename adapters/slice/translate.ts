// From the service model to one device's configuration (draft-arkko-arch-virtualization-00 4.5).
import { canonicalIp } from '../system/linux/addresses.js';
import type { DeviceConfig, SliceConfig, SlicesConfig } from './model.js';
import type { Plan, SlicePlan } from './spec.js';

/** The lower numbers are for the classes that every underlay has. */
const FIRST_SLOT = 0x10;

export const linkNameOf = (vni: number) => `slice${vni}`;

export const localDevice = (config: SlicesConfig) =>
  config.device?.find(({ name }) => name === config['local-device']);

export const endpointsOf = (slice: SliceConfig) => slice.endpoint ?? [];

/** The slices that have an endpoint on a device, each with that endpoint. */
export const slicesOn = (config: SlicesConfig, device: DeviceConfig) =>
  (config.slice ?? []).flatMap((slice) =>
    endpointsOf(slice)
      .filter((endpoint) => endpoint.device === device.name)
      .map((endpoint) => ({ slice, endpoint })),
  );

/** `available` is negative if the device is overbooked. */
export function bookingOf(config: SlicesConfig, device: DeviceConfig) {
  const guaranteed = slicesOn(config, device).reduce(
    (sum, { slice }) => sum + slice['guaranteed-bandwidth'],
    0,
  );
  return { guaranteed, available: device.capacity - device['best-effort-bandwidth'] - guaranteed };
}

export const addressesByDevice = (config: SlicesConfig) =>
  new Map(config.device?.map(({ name, address }) => [name, canonicalIp(address)]));

/** Undefined if no slice ends on this device. */
export function expand(config: SlicesConfig | undefined, previous?: Plan): Plan | undefined {
  const device = config && localDevice(config);
  if (!device) return undefined;
  const own = slicesOn(config, device);
  if (own.length === 0) return undefined;

  const addresses = addressesByDevice(config);
  const slotOf = slotAllocator(previous);
  const slices = own.map(({ slice, endpoint }): SlicePlan => {
    const { name, vni, isolation, 'guaranteed-bandwidth': rate } = slice;
    const hard = isolation === 'hard';
    return {
      name,
      vni,
      link: linkNameOf(vni),
      slot: slotOf(vni),
      hard,
      rate,
      ceil: hard ? rate : Math.min(slice['maximum-bandwidth'] ?? Infinity, device.capacity),
      remotes: endpointsOf(slice)
        .filter((other) => other.device !== device.name)
        .flatMap((other) => addresses.get(other.device) ?? []),
      ...(endpoint.ip === undefined
        ? { accessPort: endpoint.interface }
        : { address: { ip: canonicalIp(endpoint.ip), prefixLength: endpoint['prefix-length'] } }),
    };
  });
  return {
    underlay: device.underlay,
    local: canonicalIp(device.address),
    port: config['udp-port'],
    capacity: device.capacity,
    bestEffort: device['best-effort-bandwidth'],
    slices,
  };
}

function slotAllocator(previous?: Plan): (vni: number) => number {
  const slots = new Map(previous?.slices.map(({ vni, slot }) => [vni, slot]));
  const taken = new Set(slots.values());
  let next = FIRST_SLOT;
  return (vni) => {
    while (taken.has(next)) next++;
    return slots.get(vni) ?? next++;
  };
}
