import type { Model } from './model.generated.js';

export type { Model };

export const STATIC_ENTRY = '/ietf-arp:arp/arp-static-tables/arp-static-table';
export const ARP_INTERFACE = '/ietf-arp:arp/arp-interfaces/arp-interface';
export const ARP_TABLE = '/ietf-arp:arp/arp-tables/arp-table';
export const STATISTICS = '/ietf-arp:arp/arp-statistics';
export const CLEAR = '/yangway-arp:clear-dynamic-entries';
export const THRESHOLD_REACHED = '/yangway-arp:learning-threshold-reached';

export type StaticEntryConfig = Model['config'][typeof STATIC_ENTRY];
export type ArpInterfaceConfig = Model['config'][typeof ARP_INTERFACE];
export type ThresholdAlarm = Model['notifications'][typeof THRESHOLD_REACHED];
