// The kernel's network state as ip(8) and tc(8) report it, a line for each thing.
import type { Namespace } from '../../../../rig/namespace.js';

const REPORT = `
  ip -o -d link; ip -o address; ip token
  ip -o -4 route show table all; ip -o -6 route show table all; ip nexthop
  ip neigh show nud permanent; ip neigh show proxy
  ip neigh show nud noarp | grep 'lladdr 02:'
  tc qdisc
  cd /proc/sys/net; grep -rs . ipv?/conf ipv?/neigh; true`;

/** Tests give lifetimes in thousands of seconds, so one that is rounded up has not changed yet. */
const roundLifetimes = (line: string) =>
  line.replace(/(\d+)sec/g, (_, seconds) => `${Math.ceil(seconds / 1000)}ksec`);

/** The kernel takes no route with a dead next hop, so that one is put back with the other alone. */
function withoutDeadHop(line: string): string {
  const [route, ...hops] = line.split(' \\ nexthop ');
  const live = hops.filter((hop) => !hop.includes(' dead'));
  if (hops.length !== 2 || live.length !== 1) return line;
  const [, prefix, rest] = /^(\S+)(.*)/.exec(route!)!;
  const [, hop, flags] = /^(.*) weight \d+(.*)/.exec(live[0]!)!;
  return `${prefix} ${hop}${rest!.replace(/( pref \w+)?$/, `${flags}$1`)}`;
}

/** Sorted, but where several routes compete, each has its place among them. */
export async function kernelState(namespace: Namespace): Promise<string[]> {
  const lines = (await namespace.run(['sh', '-c', REPORT])).split('\n');
  const places = new Map<string, number>();
  // Nor does it take an IPv6 source that is gone or tentative.
  const isUsable = (ip: string) =>
    lines.some((line) => line.includes(` ${ip}/`) && !line.includes('tentative'));
  return lines
    .map((line) => line.replace(/ src (\S*:\S+)/, (all, ip) => (isUsable(ip) ? all : '')))
    .map((line) => roundLifetimes(line).replace(/\s+/g, ' ').trim())
    .map((line) => line.replace(/ (gc_timer|unbalanced_time) \S+/, ''))
    .map(withoutDeadHop)
    .map((line) => {
      if (!/^(default|10\.\S+) via [\d.]+ /.test(line)) return line;
      const slot = [line.split(' ')[0], ...(line.match(/(table|metric) \S+/g) ?? [])].join();
      places.set(slot, (places.get(slot) ?? 0) + 1);
      return `${line} #${places.get(slot)}`;
    })
    .sort();
}

/** Empty if the two are equal. */
export const differences = (before: readonly string[], after: readonly string[]): string[] => [
  ...before.filter((line) => !after.includes(line)).map((line) => `- ${line}`),
  ...after.filter((line) => !before.includes(line)).map((line) => `+ ${line}`),
];

/** No link that is up has an address whose duplicate detection is still running. */
export const hasSettled = (state: readonly string[]): boolean =>
  !state.some((line) => {
    const index = line.includes('tentative') && line.split(' ')[0];
    return index && state.some((link) => link.startsWith(`${index} `) && link.includes('LOWER_UP'));
  });
