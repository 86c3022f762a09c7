import { parseIp, sharePrefix } from './addresses.js';
import { splitPrefix } from './prefixes.js';

/** Tells whether an address is in one of the prefixes. With none, every address is. */
export function allowedSources(prefixes: readonly string[]): (source: string) => boolean {
  const allowed = prefixes.map(splitPrefix);
  if (allowed.length === 0) return () => true;
  return (source) => {
    const bytes = parseIp(source);
    return allowed.some(([address, length]) => sharePrefix(address, bytes, length));
  };
}
