// What the planes say to each other on the session channel. It is JSON, and both ignore members
// that they do not know, so that they can be of different releases.

/** How a user plane is to call the control plane. It travels by NETCONF, and is good once. */
export interface Invitation {
  readonly term: number;
  readonly address: string;
  readonly port: number;
  /** For TLS with a pre-shared key. Both are in hexadecimal. */
  readonly identity: string;
  readonly key: string;
}

/** An access interface on which subscribers sign on. */
export interface PortSpec {
  readonly interface: string;
  /** Stands for the interface in VXLAN headers. */
  readonly vni: number;
  readonly gatewayMac: string;
  /** A standby holds the sessions, but is silent, forwards nothing and has no segments. */
  readonly isActive: boolean;
  /** In frames a second to the control plane, with a burst of one second. */
  readonly limits: { readonly port: number; readonly line: number; readonly host: number };
}

/** RFC 2698, in kbit/s and bytes. A burst is by default one second of its rate. */
export interface Marker {
  readonly pir?: number;
  readonly cir?: number;
  readonly pbs?: number;
  readonly cbs?: number;
}

/** A VLAN tag as on the wire. */
export interface Tag {
  readonly tpid: number;
  readonly id: number;
}

/** Where a subscriber is on its interface. */
export interface Host {
  /** Behind a DHCP relay it is the relay's, which many sessions then share. */
  readonly mac: string;
  /** Up to two, the outer first. */
  readonly tags: readonly Tag[];
}

export interface PppoeSpec {
  readonly sessionId: number;
  /** The largest IP packet. */
  readonly mtu: number;
  /** The gateway's LCP Magic-Number, or 0. */
  readonly magic: number;
}

/** Every session's IPv6 router. */
export const LINK_LOCAL_GATEWAY = 'fe80::1';

export interface SessionSpec extends Host {
  /** 16 hexadecimal digits. */
  readonly id: string;
  readonly interface: string;
  readonly pppoe?: PppoeSpec;
  readonly ipv4?: { readonly address: string; readonly gateway: string };
  /** Prefixes: of 128 bits for an address, and otherwise of 32 to 64. */
  readonly ipv6: readonly string[];
  /** The prefixes around its addresses, which an active user plane is to draw traffic for. */
  readonly segments: readonly string[];
  readonly upstream: Marker;
  readonly downstream: Marker;
}

/** Of IP packets that passed, in decimal. Ingress is from the subscriber. */
export type Counts = readonly [
  ingressPackets: string,
  ingressBytes: string,
  egressPackets: string,
  egressBytes: string,
];

export interface Reading {
  /** Chosen at random whenever the counters start from zero, so that readings can be added up. */
  readonly epoch: number;
  readonly counts: Counts;
}

/** A user plane obeys these in order. Each answer that is a list has one entry for each given. */
export interface Commands {
  /** All that there are. The sessions of one that has gone are closed. */
  ports(ports: readonly PortSpec[]): void;
  /**
   * Creates, changes or reopens sessions, and keeps their counters. An address that another session
   * has is taken from it. The answer comes once they forward: null, or why one was refused.
   */
  set(sessions: readonly SessionSpec[]): (string | null)[];
  /** Null for a session that it does not have. */
  read(ids: readonly string[]): (Reading | null)[];
  /** Stops forwarding, and then reads. The counters stay, so it may be repeated. */
  close(ids: readonly string[]): (Reading | null)[];
  delete(ids: readonly string[]): void;
  /** Deletes the sessions that no `set` or `close` on this channel has named. */
  sweep(nothing: readonly never[]): void;
}

export type Command = {
  [Name in keyof Commands]: { readonly name: Name; readonly list: Parameters<Commands[Name]>[0] };
}[keyof Commands];

/** The first message of a control plane. */
export interface Welcome {
  readonly name: 'welcome';
  /** At the address of the invitation. */
  readonly vxlanPort: number;
}

export type ToUserPlane = Welcome | Command;

export const STATUS_INTERVAL_MS = 100;

export interface PortStatus {
  readonly interface: string;
  /** Why it cannot serve, as a sentence: it is absent, down or without carrier. */
  readonly fault?: string;
  /** Why traffic gets no further than the user plane, though subscribers can sign on. */
  readonly warning?: string;
  readonly mtu?: number;
  /** The frames that were over a limit. */
  readonly limited: number;
}

export type ToControlPlane =
  /** The answer to the welcome. Frames come from this port, at the channel's own address. */
  | { readonly kind: 'hello'; readonly vxlanPort: number; readonly active: readonly string[] }
  /** A sign of life. It has `ports` before the answer to `ports`, and when they have changed. */
  | { readonly kind: 'status'; readonly ports?: readonly PortStatus[] }
  /** To the oldest command that has had none. */
  | { readonly kind: 'answer'; readonly value?: unknown; readonly error?: string };
