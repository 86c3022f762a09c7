/** The socket options and control messages that mean the same in both families: ip(7), ipv6(7). */
export const IP_OPTIONS = {
  ipv4: {
    level: 0,
    trafficClass: 1,
    unicastTtl: 2,
    ttlMessage: 2,
    packetInfoMessage: 8,
    receivePacketInfo: 8,
    receiveTtl: 12,
    freeBind: 15,
    multicastTtl: 33,
    multicastLoop: 34,
  },
  ipv6: {
    level: 41,
    trafficClass: 67,
    unicastTtl: 16,
    ttlMessage: 52,
    packetInfoMessage: 50,
    receivePacketInfo: 49,
    receiveTtl: 51,
    freeBind: 78,
    multicastTtl: 18,
    multicastLoop: 19,
  },
} as const;
