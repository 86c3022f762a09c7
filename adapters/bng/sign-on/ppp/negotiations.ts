// The options of LCP (RFC 1661 6), IPCP (RFC 1332 3, RFC 1877) and IPv6CP (RFC 5072 4).
import { randomBytes, randomInt } from 'node:crypto';
import { parseIp } from '../../../system/linux/addresses.js';
import { LINK_LOCAL_GATEWAY } from '../../service-interface/messages.js';
import { PROTOCOL } from '../../service-interface/ppp.js';
import { type Option, present, u16, u32, valueOf } from '../options.js';
import type { Terms } from './automaton.js';

export type Method = 'chap' | 'pap';

const LCP = { mru: 1, authentication: 3, magic: 5 };
const IPCP = { address: 3, primaryDns: 129, secondaryDns: 131 };
const INTERFACE_ID = 1;
const MD5 = 5;
/** What IPv4 hosts must be able to take. */
const LEAST_MRU = 576;
/** RFC 2516 7. */
const LARGEST_MRU = 1492;

const METHODS: Record<Method, Buffer> = {
  chap: Buffer.concat([u16(PROTOCOL.chap), Buffer.of(MD5)]),
  pap: u16(PROTOCOL.pap),
};

export const newMagic = (): number => randomInt(1, 2 ** 32);

/** Compression and the character map are rejected, as RFC 2516 7 demands. So is authenticating to the peer. */
export class LcpTerms implements Terms {
  #ownMru: number | undefined;
  #peerMru = LARGEST_MRU;

  constructor(
    private readonly largest: number,
    /** 0 once the peer has rejected it. */
    public magic: number,
    /** Those that the peer has not refused, the best first. */
    private methods: readonly Method[],
  ) {
    this.#ownMru = largest;
  }

  get mtu(): number {
    return Math.min(this.largest, this.#peerMru);
  }

  get method(): Method | undefined {
    return this.methods[0];
  }

  options(): Option[] {
    return present(
      [LCP.mru, this.#ownMru === undefined ? undefined : u16(this.#ownMru)],
      [LCP.authentication, this.method && METHODS[this.method]],
      [LCP.magic, this.magic ? u32(this.magic) : undefined],
    );
  }

  judge([type, value]: Option): ReturnType<Terms['judge']> {
    if (type === LCP.mru && value.length === 2) {
      const mru = value.readUInt16BE();
      return mru >= LEAST_MRU && mru <= LARGEST_MRU ? 'ack' : u16(this.largest);
    }
    if (type !== LCP.magic || value.length !== 4) return 'reject';
    // RFC 1661 6.4: our own may mean that the link is looped back.
    return [0, this.magic].includes(value.readUInt32BE()) ? u32(newMagic()) : 'ack';
  }

  accept(options: readonly Option[]): void {
    this.#peerMru = valueOf(options, LCP.mru)?.readUInt16BE() ?? LARGEST_MRU;
  }

  concede([type, value]: Option, isRejected: boolean): boolean {
    if (type === LCP.magic) this.magic = isRejected ? 0 : newMagic();
    if (type === LCP.mru) {
      const wanted = value.length === 2 && !isRejected ? value.readUInt16BE() : Infinity;
      this.#ownMru = wanted <= this.largest ? wanted : undefined;
    }
    if (type !== LCP.authentication) return true;
    this.methods = isRejected ? [] : this.methods.slice(1);
    return this.methods.length > 0;
  }
}

const insistOn = (wanted: Buffer | undefined, value: Buffer) =>
  wanted?.length !== value.length ? 'reject' : wanted.equals(value) ? 'ack' : wanted;

export function ipcpTerms(address: string, gateway: string, dnsServers: readonly string[]): Terms {
  const given = (type: number) => {
    const ip = {
      [IPCP.address]: address,
      [IPCP.primaryDns]: dnsServers[0],
      [IPCP.secondaryDns]: dnsServers[1],
    }[type];
    return ip === undefined ? undefined : parseIp(ip);
  };
  let tellsOwn = true;
  return {
    options: () => (tellsOwn ? [[IPCP.address, parseIp(gateway)]] : []),
    judge: ([type, value]) => insistOn(given(type), value),
    missing: (options) =>
      valueOf(options, IPCP.address) ? [] : [[IPCP.address, parseIp(address)]],
    concede([type]) {
      if (type === IPCP.address) tellsOwn = false;
      return true;
    },
  };
}

const OWN_INTERFACE_ID = parseIp(LINK_LOCAL_GATEWAY).subarray(8);

/** `learn` gets the peer's interface identifier. */
export function ipv6cpTerms(learn: (identifier: Buffer) => void): Terms {
  let tellsOwn = true;
  return {
    options: () => (tellsOwn ? [[INTERFACE_ID, OWN_INTERFACE_ID]] : []),
    judge([type, value]) {
      if (type !== INTERFACE_ID || value.length !== 8) return 'reject';
      const isUsable = value.some(Boolean) && !value.equals(OWN_INTERFACE_ID);
      // RFC 5072 4.1: the universal bit of a suggestion is 0.
      return isUsable ? 'ack' : randomBytes(8).fill(0x10, 0, 1);
    },
    accept(options) {
      const identifier = valueOf(options, INTERFACE_ID);
      if (identifier) learn(identifier);
    },
    concede([type]) {
      if (type === INTERFACE_ID) tellsOwn = false;
      return true;
    },
  };
}
