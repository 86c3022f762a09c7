// RFC 8177 key chains, as BFD can use them.
import type { ReceivedSendLifetime } from '../model.generated.js';
import type { KeyChainConfig, KeyConfig } from '../model.js';
import { isWithin, type Key, type Lifetime } from '../spec.js';
import { KEY_LENGTH } from './section.js';

const HIGHEST_KEY_ID = 255;

const ALGORITHMS: Partial<Record<KeyConfig['crypto-algorithm'], Key['algorithm']>> = {
  'ietf-key-chain:cleartext': 'cleartext',
  'ietf-key-chain:md5': 'md5',
  'ietf-key-chain:sha-1': 'sha1',
};

/** The key, or why BFD cannot use it. The reason never tells anything of the secret. */
export function keyOf(key: KeyConfig, chain: KeyChainConfig): Key | string {
  const id = Number(key['key-id']);
  const algorithm = ALGORITHMS[key['crypto-algorithm']];
  const { keystring = '', 'hexadecimal-string': hex } = key['key-string'];
  // Not a Buffer: a small one is a view of a pool, all of which a message would carry along.
  const secret = new Uint8Array(
    hex === undefined ? Buffer.from(keystring) : Buffer.from(hex.replaceAll(':', ''), 'hex'),
  );
  const lifetimes = lifetimesOf(key, chain);
  if (id > HIGHEST_KEY_ID) return `a key ID of BFD is at most ${HIGHEST_KEY_ID}`;
  if (!algorithm) return 'BFD has only cleartext, md5 and sha-1 (which is not an HMAC)';
  if (secret.length === 0) return 'it has no key-string';
  if (secret.length > KEY_LENGTH[algorithm]) {
    return `a key of its algorithm has at most ${KEY_LENGTH[algorithm]} octets`;
  }
  if (!Object.values(lifetimes).every(({ start, end }) => start < end)) {
    return 'a lifetime needs an end after its start, and a duration needs a start';
  }
  return { id, algorithm, secret, ...lifetimes };
}

export const usableKeys = (chain: KeyChainConfig | undefined): Key[] =>
  chain?.key?.map((key) => keyOf(key, chain)).filter((key) => typeof key !== 'string') ?? [];

export function keyStates(chain: KeyChainConfig, date: number) {
  return chain.key?.map((key) => {
    const { send, accept } = lifetimesOf(key, chain);
    return {
      'key-id': key['key-id'],
      'send-lifetime-active': isWithin(send, date),
      'accept-lifetime-active': isWithin(accept, date),
    };
  });
}

function lifetimesOf({ lifetime }: KeyConfig, chain: KeyChainConfig) {
  const both = lifetime['send-accept-lifetime'];
  const tolerance = chain['accept-tolerance'].duration * 1000;
  const { start, end } = spanOf(both ?? lifetime['accept-lifetime']);
  return {
    send: spanOf(both ?? lifetime['send-lifetime']),
    accept: { start: start - tolerance, end: end + tolerance },
  };
}

function spanOf(lifetime: ReceivedSendLifetime = {}): Lifetime {
  const { 'start-date-time': from, 'end-date-time': until, duration } = lifetime;
  const start = from === undefined ? -Infinity : Date.parse(from);
  if (duration !== undefined) return { start, end: start + duration * 1000 };
  return { start, end: until === undefined ? Infinity : Date.parse(until) };
}
