import { AddressPlan } from '../address-plan.js';
import { defineAdapter } from '../../index.js';
import { checkServiceGoesOn } from '../user-plane/service.js';
import { checkKeys, checkNobodyIsStranded } from './check.js';
import { ControlPlane } from './control-plane.js';
import { ManagementNetwork } from './management-network.js';
import { controlPlaneMetrics } from './metrics.js';
import {
  FORGET_USER_PLANE,
  FORWARDING,
  type Model,
  PLACEMENT,
  PORT,
  QOS_PROFILE,
  REMOVED_USER_PLANE,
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
    const management = new ManagementNetwork();
    return {
      async check(changes) {
        checkKeys(changes);
        addresses.check(changes.of(SUBSCRIBER));
        checkServiceGoesOn(changes.of(SUBSCRIBER));
        await management.check(changes);
        checkNobodyIsStranded(changes, controlPlane.placement);
      },
      apply(changes) {
        addresses.apply(changes.of(SUBSCRIBER));
        controlPlane.stage(changes);
      },
      operations: { [FORGET_USER_PLANE]: ({ name }) => controlPlane.removed.forget(name) },
      state: {
        [REMOVED_USER_PLANE]: () => controlPlane.removed.state(),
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
