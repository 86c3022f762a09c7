// Generated from YANG by `yangway types`. Edit the modules and not this file.

/** What an adapter receives and reports, by schema path. */
export interface Model {
  config: {
    '/ietf-arp:arp': ReceivedArp;
    '/ietf-arp:arp/arp-static-tables': ReceivedArpStaticTables;
    '/ietf-arp:arp/arp-static-tables/arp-static-table': ReceivedArpStaticTable;
    '/ietf-arp:arp/arp-interfaces': ReceivedArpInterfaces;
    '/ietf-arp:arp/arp-interfaces/arp-interface': ReceivedArpInterface;
    '/ietf-arp:arp/arp-interfaces/arp-interface/arp-if-limits': ReceivedArpIfLimits;
    '/ietf-arp:arp/arp-interfaces/arp-interface/arp-if-limits/arp-if-limit': ReceivedArpIfLimit;
  };
  state: {
    '/ietf-arp:arp': ReportedArp;
    '/ietf-arp:arp/arp-static-tables': ReportedArpStaticTables;
    '/ietf-arp:arp/arp-static-tables/arp-static-table': ReportedArpStaticTable;
    '/ietf-arp:arp/arp-interfaces': ReportedArpInterfaces;
    '/ietf-arp:arp/arp-interfaces/arp-interface': ReportedArpInterface;
    '/ietf-arp:arp/arp-interfaces/arp-interface/arp-if-limits': ReportedArpIfLimits;
    '/ietf-arp:arp/arp-interfaces/arp-interface/arp-if-limits/arp-if-limit': ReportedArpIfLimit;
    '/ietf-arp:arp/arp-tables': ReportedArpTables;
    '/ietf-arp:arp/arp-tables/arp-table': ReportedArpTable;
    '/ietf-arp:arp/arp-statistics': ReportedArpStatistics;
    '/ietf-arp:arp/arp-statistics/global-statistics': ReportedGlobalStatistics;
    '/ietf-arp:arp/arp-statistics/arp-if-statistics': ReportedArpIfStatistics;
  };
  operations: {
    '/yangway-arp:clear-dynamic-entries': {
      input: ReceivedClearDynamicEntriesInput;
      output: ClearDynamicEntriesOutput;
    };
  };
  notifications: {
    '/yangway-arp:learning-threshold-reached': LearningThresholdReached;
  };
}

/** An entry that never ages, and that no packet can change. */
export interface ReceivedArpStaticTable {
  /** routing-instance-ref */
  readonly 'vrf-name': string;
  /** ipv4-address-no-zone */
  readonly 'ip-address': string;
  /** mac-address */
  readonly 'mac-address': string;
  /** Where the neighbour is. Without it, the interface on its subnet. (leafref) */
  readonly 'if-name'?: string;
}

export interface ReceivedArpStaticTables {
  /** An entry that never ages, and that no packet can change. */
  readonly 'arp-static-table'?: readonly ReceivedArpStaticTable[];
}

/** A cap on learning. Entries beyond a lowered cap stay until they age. */
export interface ReceivedArpIfLimit {
  /** A VLAN on this interface, or 0 for the interface itself. (uint16) */
  readonly 'vlan-id': number;
  /** The most entries to learn. (uint32) */
  readonly 'limit-number': number;
  /** The share of the limit that raises an alarm; all of it if not set. (uint32, in percent) */
  readonly 'threshold-value'?: number;
}

export interface ReceivedArpIfLimits {
  /** A cap on learning. Entries beyond a lowered cap stay until they age. */
  readonly 'arp-if-limit'?: readonly ReceivedArpIfLimit[];
}

/** How ARP behaves on one interface. */
export interface ReceivedArpInterface {
  /** leafref */
  readonly 'if-name': string;
  /** How long a learned entry lasts unconfirmed before it is probed. (uint32, in second) */
  readonly 'expire-time'?: number;
  /** Learn nothing from the wire. Requests are still answered. (default false) */
  readonly 'arp-learn-disable': boolean;
  /** Answer for the addresses that are routed through other interfaces. (default false) */
  readonly 'proxy-enable': boolean;
  /** The pause between probes. (uint8, in second) */
  readonly 'probe-interval'?: number;
  /** How many probes an aged entry may leave unanswered before it goes. (uint8) */
  readonly 'probe-times'?: number;
  /** Probe the known MAC address, and not the broadcast address. (default false) */
  readonly 'probe-unicast': boolean;
  /** Announce each of the interface's addresses, over and over. (default false) */
  readonly 'arp-gratuitous': boolean;
  /** The pause between announcements; a minute if this is not set. (uint32, in second) */
  readonly 'arp-gratuitous-interval'?: number;
  /** Ignore the announcements of others. (default false) */
  readonly 'arp-gratuitous-drop': boolean;
  readonly 'arp-if-limits': ReceivedArpIfLimits;
}

export interface ReceivedArpInterfaces {
  /** How ARP behaves on one interface. */
  readonly 'arp-interface'?: readonly ReceivedArpInterface[];
}

/** Everything about ARP. */
export interface ReceivedArp {
  readonly 'arp-static-tables': ReceivedArpStaticTables;
  readonly 'arp-interfaces': ReceivedArpInterfaces;
}

/** An entry that never ages, and that no packet can change. */
export interface ReportedArpStaticTable {
  /** routing-instance-ref */
  'vrf-name': string;
  /** ipv4-address-no-zone */
  'ip-address': string;
  /** mac-address */
  'mac-address'?: string;
  /** Where the neighbour is. Without it, the interface on its subnet. (leafref) */
  'if-name'?: string;
}

export interface ReportedArpStaticTables {
  /** An entry that never ages, and that no packet can change. */
  'arp-static-table'?: ReportedArpStaticTable[];
}

/** A cap on learning. Entries beyond a lowered cap stay until they age. */
export interface ReportedArpIfLimit {
  /** A VLAN on this interface, or 0 for the interface itself. (uint16) */
  'vlan-id': number;
  /** The most entries to learn. (uint32) */
  'limit-number'?: number;
  /** The share of the limit that raises an alarm; all of it if not set. (uint32, in percent) */
  'threshold-value'?: number;
}

export interface ReportedArpIfLimits {
  /** A cap on learning. Entries beyond a lowered cap stay until they age. */
  'arp-if-limit'?: ReportedArpIfLimit[];
}

/** How ARP behaves on one interface. */
export interface ReportedArpInterface {
  /** leafref */
  'if-name': string;
  /** How long a learned entry lasts unconfirmed before it is probed. (uint32, in second) */
  'expire-time'?: number;
  /** Learn nothing from the wire. Requests are still answered. (default false) */
  'arp-learn-disable'?: boolean;
  /** Answer for the addresses that are routed through other interfaces. (default false) */
  'proxy-enable'?: boolean;
  /** The pause between probes. (uint8, in second) */
  'probe-interval'?: number;
  /** How many probes an aged entry may leave unanswered before it goes. (uint8) */
  'probe-times'?: number;
  /** Probe the known MAC address, and not the broadcast address. (default false) */
  'probe-unicast'?: boolean;
  /** Announce each of the interface's addresses, over and over. (default false) */
  'arp-gratuitous'?: boolean;
  /** The pause between announcements; a minute if this is not set. (uint32, in second) */
  'arp-gratuitous-interval'?: number;
  /** Ignore the announcements of others. (default false) */
  'arp-gratuitous-drop'?: boolean;
  'arp-if-limits'?: ReportedArpIfLimits;
}

export interface ReportedArpInterfaces {
  /** How ARP behaves on one interface. */
  'arp-interface'?: ReportedArpInterface[];
}

/** A resolved entry of the ARP cache, static or learned. */
export interface ReportedArpTable {
  /** routing-instance-ref */
  'vrf-name': string;
  /** ipv4-address-no-zone */
  'ip-address': string;
  /** mac-address */
  'mac-address'?: string;
  /** The time left to a learned entry, rounded up. A static one has none. (uint32, in minute) */
  'expire-time'?: number;
  /** leafref */
  'if-name'?: string;
}

export interface ReportedArpTables {
  /** A resolved entry of the ARP cache, static or learned. */
  'arp-table'?: ReportedArpTable[];
}

/** One entry, for all interfaces together. */
export interface ReportedGlobalStatistics {
  /** uint32 */
  'requests-received'?: number;
  /** uint32 */
  'replies-received'?: number;
  /** uint32 */
  'gratuitous-received'?: number;
  /** uint32 */
  'requests-sent'?: number;
  /** uint32 */
  'replies-sent'?: number;
  /** uint32 */
  'gratuitous-sent'?: number;
  /** Received packets that a setting of this module discarded. (uint32) */
  'drops-received'?: number;
  /** uint32 */
  'total-received'?: number;
  /** uint32 */
  'total-sent'?: number;
  /** Learned entries now in the cache. (uint32) */
  'arp-dynamic-count'?: number;
  /** Static entries now in the cache. (uint32) */
  'arp-static-count'?: number;
}

export interface ReportedArpIfStatistics {
  /** leafref */
  'if-name': string;
  /** uint32 */
  'requests-received'?: number;
  /** uint32 */
  'replies-received'?: number;
  /** uint32 */
  'gratuitous-received'?: number;
  /** uint32 */
  'requests-sent'?: number;
  /** uint32 */
  'replies-sent'?: number;
  /** uint32 */
  'gratuitous-sent'?: number;
}

export interface ReportedArpStatistics {
  /** One entry, for all interfaces together. */
  'global-statistics'?: ReportedGlobalStatistics[];
  'arp-if-statistics'?: ReportedArpIfStatistics[];
}

/** Everything about ARP. */
export interface ReportedArp {
  'arp-static-tables'?: ReportedArpStaticTables;
  'arp-interfaces'?: ReportedArpInterfaces;
  'arp-tables'?: ReportedArpTables;
  'arp-statistics'?: ReportedArpStatistics;
}

export interface ReceivedClearDynamicEntriesInput {
  /** routing-instance-ref */
  readonly 'vrf-name'?: string;
  /** Any interface, configured or not. */
  readonly 'if-name'?: string;
  /** ipv4-address-no-zone */
  readonly 'ip-address'?: string;
}

export interface ClearDynamicEntriesOutput {
  /** How many entries went. (uint32) */
  cleared: number;
}

/**
 * The learned entries under an arp-if-limit have reached its threshold-value.
 * It is sent again only after they have fallen below it.
 */
export interface LearningThresholdReached {
  'if-name': string;
  /** uint16 */
  'vlan-id': number;
  /** uint32 */
  'limit-number': number;
  /** uint32, in percent */
  'threshold-value': number;
  /** The number of entries now. (uint32) */
  learned: number;
}
