// The leaves of an arp-interface that the agent carries out.
import type { Link } from '../linux/rtnetlink/links.js';
import type { ArpInterfaceConfig, ThresholdAlarm } from './model.js';

const USUAL_ANNOUNCE_SECONDS = 60;

/** An arp-if-limit, in the terms of its alarm. */
export type Limit = Omit<ThresholdAlarm, 'learned'>;

export interface LinkPolicy {
  readonly expireSeconds?: number;
  readonly announceSeconds?: number;
  readonly dropsGratuitous: boolean;
  /** Undefined where the kernel learns freely. */
  readonly learning?: 'off' | Limit;
}

/** `own` is the link's entry. A VLAN may also be limited by `parent`, the entry of the link below. */
export function policyFor(
  link: Pick<Link, 'vlanId'>,
  own: ArpInterfaceConfig | undefined,
  parent: ArpInterfaceConfig | undefined,
): LinkPolicy | undefined {
  const [limit] = [...limitsIn(own, 0), ...limitsIn(parent, link.vlanId || undefined)].sort(
    (a, b) => a['limit-number'] - b['limit-number'],
  );
  if (!own && !limit) return undefined;
  const announceSeconds = own?.['arp-gratuitous-interval'] ?? USUAL_ANNOUNCE_SECONDS;
  return {
    expireSeconds: own?.['expire-time'],
    announceSeconds: own?.['arp-gratuitous'] ? announceSeconds : undefined,
    dropsGratuitous: own?.['arp-gratuitous-drop'] ?? false,
    learning: own?.['arp-learn-disable'] ? 'off' : limit,
  };
}

function limitsIn(config: ArpInterfaceConfig | undefined, vlanId: number | undefined): Limit[] {
  const limit = config?.['arp-if-limits']['arp-if-limit']?.find((l) => l['vlan-id'] === vlanId);
  if (!config || !limit) return [];
  const threshold = limit['threshold-value'] ?? 100;
  return [{ ...limit, 'if-name': config['if-name'], 'threshold-value': threshold }];
}
