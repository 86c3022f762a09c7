// Generated from YANG by `yangway types`. Edit the modules and not this file.

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/yangway-slice:slices': ReceivedSlices;
    '/yangway-slice:slices/device': ReceivedDevice;
    '/yangway-slice:slices/slice': ReceivedSlice;
    '/yangway-slice:slices/slice/endpoint': ReceivedEndpoint;
  };
  state: {
    '/yangway-slice:slices': ReportedSlices;
    '/yangway-slice:slices/device': ReportedDevice;
    '/yangway-slice:slices/slice': ReportedSlice;
    '/yangway-slice:slices/slice/endpoint': ReportedEndpoint;
    '/yangway-slice:slices/slice/expansion': ReportedExpansion;
    '/yangway-slice:slices/slice/statistics': ReportedStatistics;
    '/yangway-slice:slices/booking': ReportedBooking;
  };
  operations: Record<never, never>;
  notifications: Record<never, never>;
}

/** What the operator has to build slices from. */
export interface ReceivedDevice {
  /** name */
  readonly name: string;
  /** Where its tunnels end. (ip-address-no-zone) */
  readonly address: string;
  /** The link by which it reaches the other devices. (link-name) */
  readonly underlay: string;
  /** What the underlay can send. All of its traffic is held to this. (bandwidth, in kbit/s) */
  readonly capacity: number;
  /** Kept for traffic that is in no slice. (bandwidth, in kbit/s; default 256) */
  readonly 'best-effort-bandwidth': number;
}

export type ReceivedEndpoint = {
  /** device-ref */
  readonly device: string;
} & (
  | {
      /** A port that is given wholly to the slice. (link-name) */
      readonly interface: string;
      ip?: never;
      'prefix-length'?: never;
    }
  | {
      /** The device itself is a host in the slice. (ip-address-no-zone) */
      readonly ip: string;
      /** uint8 */
      readonly 'prefix-length': number;
      interface?: never;
    }
);

/** What a customer asks for: one Ethernet segment between its endpoints. */
export interface ReceivedSlice {
  /** name */
  readonly name: string;
  readonly description?: string;
  /** The VXLAN network identifier. (uint32) */
  readonly vni: number;
  /** default soft */
  readonly isolation: 'hard' | 'soft';
  /** What each endpoint can send, to all the others together. (bandwidth, in kbit/s) */
  readonly 'guaranteed-bandwidth': number;
  /** Limits its borrowing. (bandwidth, in kbit/s) */
  readonly 'maximum-bandwidth'?: number;
  readonly endpoint: readonly ReceivedEndpoint[];
}

export interface ReceivedSlices {
  /** device-ref */
  readonly 'local-device': string;
  /** Of VXLAN. (port-number; default 4789) */
  readonly 'udp-port': number;
  /** What the operator has to build slices from. */
  readonly device?: readonly ReceivedDevice[];
  /** What a customer asks for: one Ethernet segment between its endpoints. */
  readonly slice?: readonly ReceivedSlice[];
}

/** What the operator has to build slices from. */
export interface ReportedDevice {
  /** name */
  name: string;
  /** Where its tunnels end. (ip-address-no-zone) */
  address?: string;
  /** The link by which it reaches the other devices. (link-name) */
  underlay?: string;
  /** What the underlay can send. All of its traffic is held to this. (bandwidth, in kbit/s) */
  capacity?: number;
  /** Kept for traffic that is in no slice. (bandwidth, in kbit/s; default 256) */
  'best-effort-bandwidth'?: number;
}

export interface ReportedEndpoint {
  /** device-ref */
  device: string;
  /** A port that is given wholly to the slice. (link-name) */
  interface?: string;
  /** The device itself is a host in the slice. (ip-address-no-zone) */
  ip?: string;
  /** uint8 */
  'prefix-length'?: number;
}

/** What the slice has become on this device. */
export interface ReportedExpansion {
  /** The VXLAN link. (link-name) */
  link?: string;
  /** The largest packet that the slice carries. (uint32) */
  mtu?: number;
  /** The HTB class, as tc(8) names it. */
  'traffic-class'?: string;
  /** The tunnel's far ends. (ip-address-no-zone) */
  remote?: string[];
}

export interface ReportedStatistics {
  /** Sent on the underlay. (counter64) */
  'out-packets'?: string;
  /** With the tunnel's headers. (counter64) */
  'out-octets'?: string;
  /** Dropped at its full queue. (counter32) */
  'out-discards'?: number;
  /** Dropped, since their route left by another link than the underlay. (counter64) */
  'misrouted-packets'?: string;
  /** Dropped for their size, here or on the path, with no word to their sender. (counter64) */
  'too-big-packets'?: string;
  /** Sent beyond the guarantee. (counter32) */
  'borrowed-packets'?: number;
  /** gauge32 */
  'queued-octets'?: number;
  /** Taken out of the tunnel. (counter64) */
  'in-packets'?: string;
  /** Without the tunnel's headers. (counter64) */
  'in-octets'?: string;
}

/** What a customer asks for: one Ethernet segment between its endpoints. */
export interface ReportedSlice {
  /** name */
  name: string;
  description?: string;
  /** The VXLAN network identifier. (uint32) */
  vni?: number;
  /** default soft */
  isolation?: 'hard' | 'soft';
  /** What each endpoint can send, to all the others together. (bandwidth, in kbit/s) */
  'guaranteed-bandwidth'?: number;
  /** Limits its borrowing. (bandwidth, in kbit/s) */
  'maximum-bandwidth'?: number;
  endpoint?: ReportedEndpoint[];
  /** Of this device's part, up to the next hop towards each other endpoint. */
  'oper-status'?: 'up' | 'down';
  /** Why it is down. */
  fault?: string;
  /** What it cannot do, even when up. */
  warning?: string;
  /** What the slice has become on this device. */
  expansion?: ReportedExpansion;
  statistics?: ReportedStatistics;
}

/** Of this device's underlay. */
export interface ReportedBooking {
  /** To its slices. (uint32, in kbit/s) */
  guaranteed?: number;
  /** For further guarantees. (uint32, in kbit/s) */
  available?: number;
}

export interface ReportedSlices {
  /** device-ref */
  'local-device'?: string;
  /** Of VXLAN. (port-number; default 4789) */
  'udp-port'?: number;
  /** What the operator has to build slices from. */
  device?: ReportedDevice[];
  /** What a customer asks for: one Ethernet segment between its endpoints. */
  slice?: ReportedSlice[];
  /** Of this device's underlay. */
  booking?: ReportedBooking;
}
