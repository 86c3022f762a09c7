import type { Log } from '../../datastore/log.js';
import type { LinkPlan } from '../system/linux/managed/link-overrides.js';
import { stackedElsewhere } from '../system/linux/rtnetlink/other-namespaces.js';

/** Names what a plan is about to do that no undo takes back. */
export function warnOfLastingEffects({ link, overrides }: LinkPlan, log: Log): void {
  const mtu = Number(overrides.find(({ knob }) => knob === 'mtu')?.value ?? link.mtu);
  if (mtu !== link.mtu && link.kind === 'bridge') {
    log.warn({ link: link.name }, 'once its MTU is set, a bridge no longer follows its ports');
  }
  const items = (mtu < link.mtu ? stackedElsewhere(link) : [])
    .filter((upper) => upper.mtu > mtu)
    .map((upper) => `mtu ${upper.mtu} dev ${upper.name} on ${link.name}`);
  if (items.length > 0) log.warn({ items }, 'no undo raises the MTUs of other namespaces again');
}
