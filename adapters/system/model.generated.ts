// Generated from YANG by `yangway types`. Edit the modules and not this file.

export interface ReceivedAcceptTolerance {
  /** Widens every accept lifetime at both ends. (uint32, in seconds; default 0) */
  readonly duration: number;
}

export type ReceivedSendAcceptLifetime =
  | {
      /** empty */
      readonly always: [null];
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    }
  | ({
      /** date-and-time */
      readonly 'start-date-time'?: string;
      always?: never;
    } & (
      | {
          /** empty */
          readonly 'no-end-time': [null];
          duration?: never;
          'end-date-time'?: never;
        }
      | {
          /** uint32, in seconds */
          readonly duration: number;
          'no-end-time'?: never;
          'end-date-time'?: never;
        }
      | {
          /** date-and-time */
          readonly 'end-date-time': string;
          'no-end-time'?: never;
          duration?: never;
        }
      | {
          'no-end-time'?: never;
          duration?: never;
          'end-date-time'?: never;
        }
    ))
  | {
      always?: never;
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    };

export type ReceivedSendLifetime =
  | {
      /** empty */
      readonly always: [null];
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    }
  | ({
      /** date-and-time */
      readonly 'start-date-time'?: string;
      always?: never;
    } & (
      | {
          /** empty */
          readonly 'no-end-time': [null];
          duration?: never;
          'end-date-time'?: never;
        }
      | {
          /** uint32, in seconds */
          readonly duration: number;
          'no-end-time'?: never;
          'end-date-time'?: never;
        }
      | {
          /** date-and-time */
          readonly 'end-date-time': string;
          'no-end-time'?: never;
          duration?: never;
        }
      | {
          'no-end-time'?: never;
          duration?: never;
          'end-date-time'?: never;
        }
    ))
  | {
      always?: never;
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    };

export type ReceivedAcceptLifetime =
  | {
      /** empty */
      readonly always: [null];
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    }
  | ({
      /** date-and-time */
      readonly 'start-date-time'?: string;
      always?: never;
    } & (
      | {
          /** empty */
          readonly 'no-end-time': [null];
          duration?: never;
          'end-date-time'?: never;
        }
      | {
          /** uint32, in seconds */
          readonly duration: number;
          'no-end-time'?: never;
          'end-date-time'?: never;
        }
      | {
          /** date-and-time */
          readonly 'end-date-time': string;
          'no-end-time'?: never;
          duration?: never;
        }
      | {
          'no-end-time'?: never;
          duration?: never;
          'end-date-time'?: never;
        }
    ))
  | {
      always?: never;
      'start-date-time'?: never;
      'no-end-time'?: never;
      duration?: never;
      'end-date-time'?: never;
    };

export type ReceivedLifetime =
  | {
      readonly 'send-accept-lifetime': ReceivedSendAcceptLifetime;
      'send-lifetime'?: never;
      'accept-lifetime'?: never;
    }
  | {
      readonly 'send-lifetime'?: ReceivedSendLifetime;
      readonly 'accept-lifetime'?: ReceivedAcceptLifetime;
      'send-accept-lifetime'?: never;
    }
  | {
      'send-accept-lifetime'?: never;
      'send-lifetime'?: never;
      'accept-lifetime'?: never;
    };

export type CryptoAlgorithmIdentity =
  | 'ietf-key-chain:md5'
  | 'ietf-key-chain:sha-1'
  | 'ietf-key-chain:hmac-sha-1'
  | 'ietf-key-chain:hmac-sha-256'
  | 'ietf-key-chain:hmac-sha-384'
  | 'ietf-key-chain:hmac-sha-512'
  | 'ietf-key-chain:cleartext';

/** The secret. Only an explicit rule lets a user read it. */
export type ReceivedKeyString =
  | {
      readonly keystring: string;
      'hexadecimal-string'?: never;
    }
  | {
      /** hex-string */
      readonly 'hexadecimal-string': string;
      keystring?: never;
    }
  | {
      keystring?: never;
      'hexadecimal-string'?: never;
    };

export interface ReceivedKey {
  /** uint64 */
  readonly 'key-id': string;
  readonly lifetime: ReceivedLifetime;
  /** identityref */
  readonly 'crypto-algorithm': CryptoAlgorithmIdentity;
  /** The secret. Only an explicit rule lets a user read it. */
  readonly 'key-string': ReceivedKeyString;
}

export interface ReceivedKeyChain {
  readonly name: string;
  readonly description?: string;
  readonly 'accept-tolerance': ReceivedAcceptTolerance;
  readonly key?: readonly ReceivedKey[];
}

export interface ReceivedFrr {
  /** FRR's bfdd runs the sessions of ietf-bfd, in place of the built-in engine. (default false) */
  readonly bfd: boolean;
  /** Where bfdd.vty and bgpd.vty are: the value of FRR's --vty_socket. (default /var/run/frr) */
  readonly 'socket-directory': string;
}

export type PathTypeIdentity =
  | 'ietf-bfd-types:path-ip-sh'
  | 'ietf-bfd-types:path-ip-mh'
  | 'ietf-bfd-types:path-mpls-te'
  | 'ietf-bfd-types:path-mpls-lsp'
  | 'ietf-bfd-types:path-lag';

export type State = 'adminDown' | 'down' | 'init' | 'up';

export type Diagnostic =
  | 'none'
  | 'control-expiry'
  | 'echo-failed'
  | 'neighbor-down'
  | 'forwarding-reset'
  | 'path-down'
  | 'concatenated-path-down'
  | 'admin-down'
  | 'reverse-concatenated-path-down'
  | 'mis-connectivity-defect';

export type AuthType =
  | 'reserved'
  | 'simple-password'
  | 'keyed-md5'
  | 'meticulous-keyed-md5'
  | 'keyed-sha1'
  | 'meticulous-keyed-sha1';

export interface ReportedSessionsSessionRunning {
  /** uint32 */
  'session-index'?: number;
  /** state */
  'local-state'?: State;
  /** state */
  'remote-state'?: State;
  /** diagnostic */
  'local-diagnostic'?: Diagnostic;
  /** diagnostic */
  'remote-diagnostic'?: Diagnostic;
  'remote-authenticated'?: boolean;
  /** auth-type */
  'remote-authentication-type'?: AuthType;
  'detection-mode'?:
    'async-with-echo' | 'async-without-echo' | 'demand-with-echo' | 'demand-without-echo';
  /** uint32, in microseconds */
  'negotiated-tx-interval'?: number;
  /** uint32, in microseconds */
  'negotiated-rx-interval'?: number;
  /** uint32, in microseconds */
  'detection-time'?: number;
  /** uint32, in microseconds */
  'echo-tx-interval-in-use'?: number;
}

export interface ReportedSessionsSessionStatistics {
  /** date-and-time */
  'create-time'?: string;
  /** date-and-time */
  'last-down-time'?: string;
  /** date-and-time */
  'last-up-time'?: string;
  /** counter32 */
  'down-count'?: number;
  /** counter32 */
  'admin-down-count'?: number;
  /** Valid or not. (counter64) */
  'receive-packet-count'?: string;
  /** counter64 */
  'send-packet-count'?: string;
  /** counter64 */
  'receive-invalid-packet-count'?: string;
  /** counter64 */
  'send-failed-packet-count'?: string;
}

export interface ReportedSessionSessionRunning {
  /** uint32 */
  'session-index'?: number;
  /** state */
  'local-state'?: State;
  /** state */
  'remote-state'?: State;
  /** diagnostic */
  'local-diagnostic'?: Diagnostic;
  /** diagnostic */
  'remote-diagnostic'?: Diagnostic;
  'remote-authenticated'?: boolean;
  /** auth-type */
  'remote-authentication-type'?: AuthType;
  'detection-mode'?:
    'async-with-echo' | 'async-without-echo' | 'demand-with-echo' | 'demand-without-echo';
  /** uint32, in microseconds */
  'negotiated-tx-interval'?: number;
  /** uint32, in microseconds */
  'negotiated-rx-interval'?: number;
  /** uint32, in microseconds */
  'detection-time'?: number;
  /** uint32, in microseconds */
  'echo-tx-interval-in-use'?: number;
}

export interface ReportedSessionSessionStatistics {
  /** date-and-time */
  'create-time'?: string;
  /** date-and-time */
  'last-down-time'?: string;
  /** date-and-time */
  'last-up-time'?: string;
  /** counter32 */
  'down-count'?: number;
  /** counter32 */
  'admin-down-count'?: number;
  /** Valid or not. (counter64) */
  'receive-packet-count'?: string;
  /** counter64 */
  'send-packet-count'?: string;
  /** counter64 */
  'receive-invalid-packet-count'?: string;
  /** counter64 */
  'send-failed-packet-count'?: string;
}

export interface ReportedAcceptTolerance {
  /** Widens every accept lifetime at both ends. (uint32, in seconds; default 0) */
  duration?: number;
}

export interface ReportedSendAcceptLifetime {
  /** empty */
  always?: [null];
  /** date-and-time */
  'start-date-time'?: string;
  /** empty */
  'no-end-time'?: [null];
  /** uint32, in seconds */
  duration?: number;
  /** date-and-time */
  'end-date-time'?: string;
}

export interface ReportedSendLifetime {
  /** empty */
  always?: [null];
  /** date-and-time */
  'start-date-time'?: string;
  /** empty */
  'no-end-time'?: [null];
  /** uint32, in seconds */
  duration?: number;
  /** date-and-time */
  'end-date-time'?: string;
}

export interface ReportedAcceptLifetime {
  /** empty */
  always?: [null];
  /** date-and-time */
  'start-date-time'?: string;
  /** empty */
  'no-end-time'?: [null];
  /** uint32, in seconds */
  duration?: number;
  /** date-and-time */
  'end-date-time'?: string;
}

export interface ReportedLifetime {
  'send-accept-lifetime'?: ReportedSendAcceptLifetime;
  'send-lifetime'?: ReportedSendLifetime;
  'accept-lifetime'?: ReportedAcceptLifetime;
}

/** The secret. Only an explicit rule lets a user read it. */
export interface ReportedKeyString {
  keystring?: string;
  /** hex-string */
  'hexadecimal-string'?: string;
}

export interface ReportedKey {
  /** uint64 */
  'key-id': string;
  lifetime?: ReportedLifetime;
  /** identityref */
  'crypto-algorithm'?:
    | CryptoAlgorithmIdentity
    | 'md5'
    | 'sha-1'
    | 'hmac-sha-1'
    | 'hmac-sha-256'
    | 'hmac-sha-384'
    | 'hmac-sha-512'
    | 'cleartext';
  /** The secret. Only an explicit rule lets a user read it. */
  'key-string'?: ReportedKeyString;
  'send-lifetime-active'?: boolean;
  'accept-lifetime-active'?: boolean;
}

export interface ReportedKeyChain {
  name: string;
  description?: string;
  'accept-tolerance'?: ReportedAcceptTolerance;
  /** date-and-time */
  'last-modified-timestamp'?: string;
  key?: ReportedKey[];
}

export interface ReportedFrr {
  /** FRR's bfdd runs the sessions of ietf-bfd, in place of the built-in engine. (default false) */
  bfd?: boolean;
  /** Where bfdd.vty and bgpd.vty are: the value of FRR's --vty_socket. (default /var/run/frr) */
  'socket-directory'?: string;
}

/** From the user. */
export interface ReceivedQosProfileUpstream {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  readonly cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  readonly pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  readonly cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  readonly pbs?: number;
}

/** To the user. */
export interface ReceivedQosProfileDownstream {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  readonly cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  readonly pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  readonly cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  readonly pbs?: number;
}

/** A class of service. */
export interface ReceivedClass {
  /** name */
  readonly name: string;
  /** Selects its packets. (dscp) */
  readonly dscp: number;
  /** Above this share of the PIR it is dropped. (percent, in percent) */
  readonly 'rate-limit'?: number;
  /** Within this share of the CIR it is never marked down. (percent, in percent) */
  readonly bandwidth?: number;
  /** delay-bound, in milliseconds */
  readonly latency?: number | 'lowest';
  /** delay-bound, in microseconds */
  readonly jitter?: number | 'lowest';
}

/** QOS_PROFILE: a template that users share (4.1.1.4). */
export interface ReceivedQosProfile {
  /** name */
  readonly name: string;
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  readonly cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  readonly pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  readonly cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  readonly pbs?: number;
  /** From the user. */
  readonly upstream: ReceivedQosProfileUpstream;
  /** To the user. */
  readonly downstream: ReceivedQosProfileDownstream;
  /** A class of service. */
  readonly class?: readonly ReceivedClass[];
}

export interface ReceivedAddressSegment {
  /** name */
  readonly name: string;
  /** ADDRESS_SEGMENT, with ADDRESS_SEGMENT_MASK and MASK_LENGTH. (ip-prefix) */
  readonly prefix: string;
  /** ADDRESS_SEGMENT_VRF. (vrf-name; default default) */
  readonly vrf: string;
  /** NEXT_HOP. (ip-address-no-zone) */
  readonly 'next-hop'?: string;
  /** IF_INDEX, by name. (interface-name) */
  readonly interface?: string;
}

export interface ReceivedIpv4 {
  /** USER_IPV4. (ipv4-address-no-zone) */
  readonly address: string;
  /** MASK_LENGTH. Unless it is 32, the gateway lies in this subnet. (uint8; default 32) */
  readonly 'mask-length': number;
  /** GATEWAY. The user plane takes this address on the user's interface. (ipv4-address-no-zone) */
  readonly gateway: string;
  /** VRF. (vrf-name; default default) */
  readonly vrf: string;
}

export interface ReceivedIpv6 {
  /** USER_IPV6. (ipv6-address-no-zone) */
  readonly address?: string;
  /** PREFIX_LEN. Unless it is 128, a global gateway lies in this subnet. (uint8; default 128) */
  readonly 'prefix-length': number;
  /** PD_ADDRESS and PD_PREFIX_LEN. (ipv6-prefix) */
  readonly 'delegated-prefix'?: string;
  /** The user plane takes this address on the user's interface. (ipv6-address-no-zone; default fe80::1) */
  readonly gateway: string;
  /** VRF. (vrf-name; default default) */
  readonly vrf: string;
}

/** From the user. */
export interface ReceivedQosUpstream {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  readonly cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  readonly pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  readonly cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  readonly pbs?: number;
}

/** To the user. */
export interface ReceivedQosDownstream {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  readonly cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  readonly pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  readonly cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  readonly pbs?: number;
}

/**
 * For a direction in which it has a PIR of its own, a user takes only the classes from
 * its profile.
 */
export interface ReceivedQos {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  readonly cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  readonly pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  readonly cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  readonly pbs?: number;
  /** From the user. */
  readonly upstream: ReceivedQosUpstream;
  /** To the user. */
  readonly downstream: ReceivedQosDownstream;
  /** QOS_PROFILE. (leafref) */
  readonly profile?: string;
}

/** From the user. */
export interface ReportedQosProfileUpstream {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  pbs?: number;
}

/** To the user. */
export interface ReportedQosProfileDownstream {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  pbs?: number;
}

/** A class of service. */
export interface ReportedClass {
  /** name */
  name: string;
  /** Selects its packets. (dscp) */
  dscp?: number;
  /** Above this share of the PIR it is dropped. (percent, in percent) */
  'rate-limit'?: number;
  /** Within this share of the CIR it is never marked down. (percent, in percent) */
  bandwidth?: number;
  /** delay-bound, in milliseconds */
  latency?: number | 'lowest';
  /** delay-bound, in microseconds */
  jitter?: number | 'lowest';
}

/** QOS_PROFILE: a template that users share (4.1.1.4). */
export interface ReportedQosProfile {
  /** name */
  name: string;
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  pbs?: number;
  /** From the user. */
  upstream?: ReportedQosProfileUpstream;
  /** To the user. */
  downstream?: ReportedQosProfileDownstream;
  /** A class of service. */
  class?: ReportedClass[];
}

export type PhyState = 'up' | 'down' | 'testing' | 'unknown' | 'dormant' | 'not-present';

/** The links of a user plane (4.2.1). */
export interface ReportedPort {
  /** IF_NAME. */
  name: string;
  /** IF_INDEX. (uint32) */
  'if-index'?: number;
  /** IF_TYPE, by its IANA name, such as ethernetCsmacd. */
  type?: string;
  /** LINK_TYPE. */
  'link-type'?: 'broadcast' | 'point-to-point';
  /** MAC_ADDRESS. (phys-address) */
  'mac-address'?: string;
  /** IF_PHY_STATE. (phy-state) */
  'phy-state'?: PhyState;
  /** MTU. (uint32, in bytes) */
  mtu?: number;
}

export interface ReportedIpv4 {
  /** USER_IPV4. (ipv4-address-no-zone) */
  address?: string;
  /** MASK_LENGTH. Unless it is 32, the gateway lies in this subnet. (uint8; default 32) */
  'mask-length'?: number;
  /** GATEWAY. The user plane takes this address on the user's interface. (ipv4-address-no-zone) */
  gateway?: string;
  /** VRF. (vrf-name; default default) */
  vrf?: string;
}

export interface ReportedIpv6 {
  /** USER_IPV6. (ipv6-address-no-zone) */
  address?: string;
  /** PREFIX_LEN. Unless it is 128, a global gateway lies in this subnet. (uint8; default 128) */
  'prefix-length'?: number;
  /** PD_ADDRESS and PD_PREFIX_LEN. (ipv6-prefix) */
  'delegated-prefix'?: string;
  /** The user plane takes this address on the user's interface. (ipv6-address-no-zone; default fe80::1) */
  gateway?: string;
  /** VRF. (vrf-name; default default) */
  vrf?: string;
}

/** From the user. */
export interface ReportedQosUpstream {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  pbs?: number;
}

/** To the user. */
export interface ReportedQosDownstream {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  pbs?: number;
}

/**
 * For a direction in which it has a PIR of its own, a user takes only the classes from
 * its profile.
 */
export interface ReportedQos {
  /** CIR. Traffic above it is marked down. Without it, none is. (rate, in kbit/s) */
  cir?: number;
  /** PIR. Traffic above it is dropped. (rate, in kbit/s) */
  pir?: number;
  /** CBS. Without it, one second of the CIR. (burst-size, in bytes) */
  cbs?: number;
  /** PBS. Without it, one second of the PIR. (burst-size, in bytes) */
  pbs?: number;
  /** From the user. */
  upstream?: ReportedQosUpstream;
  /** To the user. */
  downstream?: ReportedQosDownstream;
  /** QOS_PROFILE. (leafref) */
  profile?: string;
}

export type SwitchOverOutput = Record<string, never>;

/** Addresses made from the prefixes that routers advertise. */
export interface ReceivedAutoconf {
  /** default true */
  readonly 'create-global-addresses': boolean;
  /** default false */
  readonly 'create-temporary-addresses': boolean;
  /** uint32, in seconds; default 604800 */
  readonly 'temporary-valid-lifetime': number;
  /** uint32, in seconds; default 86400 */
  readonly 'temporary-preferred-lifetime': number;
}

export type IpAddressOrigin = 'other' | 'static' | 'dhcp' | 'link-layer' | 'random';

export type NeighborOrigin = 'other' | 'static' | 'dynamic';

/** Addresses made from the prefixes that routers advertise. */
export interface ReportedAutoconf {
  /** default true */
  'create-global-addresses'?: boolean;
  /** default false */
  'create-temporary-addresses'?: boolean;
  /** uint32, in seconds; default 604800 */
  'temporary-valid-lifetime'?: number;
  /** uint32, in seconds; default 86400 */
  'temporary-preferred-lifetime'?: number;
}
