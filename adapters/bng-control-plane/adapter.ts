import { AddressPlan } from '../bng-user-plane/address-plan.js';
import { defineAdapter } from '../contract/adapter.js';
import type { Changes } from '../contract/changes.js';
import { checkPrivateKey } from '../netconf-client/connect.js';
import { ControlPlane } from './control-plane.js';
import { controlPlaneMetrics } from './metrics.js';
import {
  FORWARDING,
  type Model,
  PLACEMENT,
  PORT,
  QOS_PROFILE,
  SETTINGS,
  SUBSCRIBER,
  USER_PLANE,
  USER_PLANE_STATE,
} from './model.js';

export const controlPlaneAdapter = defineAdapter<Model>({
  name: 'bng-control-plane',
  config: [SETTINGS, QOS_PROFILE, USER_PLANE, SUBSCRIBER],

  start(context) {
    const controlPlane = new ControlPlane(context);
    const addresses = new AddressPlan();
    return {
      check(changes) {
        checkKeys(changes);
        addresses.check(changes.of(SUBSCRIBER));
      },
      apply(changes) {
        addresses.apply(changes.of(SUBSCRIBER));
        controlPlane.stage(changes);
      },
      state: {
        [USER_PLANE_STATE]: ({ keys }) => controlPlane.userPlaneState(keys[0] as string),
        [PORT]: ({ keys }) => controlPlane.userPlanes.get(keys[0] as string)?.collector.ports(),
        [PLACEMENT]: ({ keys }) => controlPlane.placementOf(keys[0] as string),
        [FORWARDING]: ({ keys }) => controlPlane.forwardingOf(keys[0] as string),
      },
      metrics: controlPlaneMetrics(controlPlane),
      stop: () => controlPlane.stop(),
    };
  },
});

function checkKeys(changes: Changes<Model>): void {
  for (const change of changes.of(USER_PLANE)) {
    const key = change.after?.connection['private-key'];
    try {
      if (key !== undefined) checkPrivateKey(key);
    } catch {
      // The parser's own words could quote the key.
      throw change.refusal('This is not an unencrypted SSH private key.', 'connection/private-key');
    }
  }
}
