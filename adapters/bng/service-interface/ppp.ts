// What both planes know of PPPoE (RFC 2516 4) and PPP.

export const VERSION_AND_TYPE = 0x11;
/** What PPPoE and the protocol field take of an Ethernet payload. */
export const PPPOE_OVERHEAD = 8;

export const PROTOCOL = {
  ipv4: 0x0021,
  ipv6: 0x0057,
  ipcp: 0x8021,
  ipv6cp: 0x8057,
  lcp: 0xc021,
  pap: 0xc023,
  chap: 0xc223,
};

export const ECHO = { request: 9, reply: 10 };
