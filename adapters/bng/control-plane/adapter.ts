import { AddressPlan } from '../address-plan.js';
import { defineAdapter } from '../../index.js';
import { checkKeys } from './check.js';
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
