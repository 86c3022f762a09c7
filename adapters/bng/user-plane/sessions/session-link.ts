// The veth pair through which sessions' packets enter and leave the kernel's routing, and its rules.
import { Nftables } from '../../../system/linux/nftables/nftables.js';
import type { PairPlan } from '../link-pair.js';
import { clampingRules, localRules, type OpenPorts } from '../shared-rules.js';

export const SESSION_LINK = 'bng-sessions';
export const SESSION_TABLE = 'yangway-bng-sessions';

/** Its back end has the downstream program. Linux has `force_forwarding` from 6.17. */
export const SESSION_PAIR: PairPlan = {
  front: SESSION_LINK,
  back: 'bng-downstream',
  mac: '02:62:6e:67:00:01',
  sysctls: {
    [`ipv4/conf/${SESSION_LINK}/forwarding`]: 1,
    [`ipv6/conf/${SESSION_LINK}/disable_ipv6`]: 0,
    [`ipv6/conf/${SESSION_LINK}/accept_ra`]: 0,
    [`ipv6/conf/${SESSION_LINK}/force_forwarding`]: 1,
  },
};

const rulesFor = (open: OpenPorts) => `
table inet ${SESSION_TABLE} {
  chain input {
    ${localRules(`"${SESSION_LINK}"`, open).join('\n')}
  }
  chain forward {
    ${clampingRules(`"${SESSION_LINK}"`).join('\n')}
  }
  chain output {
    type filter hook output priority -10
    oifname "${SESSION_LINK}" icmp type redirect drop
    oifname "${SESSION_LINK}" icmpv6 type nd-redirect drop
  }
}`;

const NO_RULES = `add table inet ${SESSION_TABLE}\ndelete table inet ${SESSION_TABLE}`;

export const writeRules = (open: OpenPorts): void => runNft(`${NO_RULES}\n${rulesFor(open)}`);

export const removeRules = (): void => runNft(NO_RULES);

function runNft(commands: string): void {
  const nftables = new Nftables();
  try {
    nftables.run(commands);
  } finally {
    nftables.close();
  }
}
