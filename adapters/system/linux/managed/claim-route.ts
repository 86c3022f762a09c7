import { NLM_F_CREATE, NLM_F_EXCL, type NetlinkRequest } from '../netlink/message.js';
import { deleteRoute, type Route, setRoute } from '../rtnetlink/routes.js';
import { rtnetlink } from '../rtnetlink/rtnetlink.js';
import { failedWith, type SystemError } from '../system-error.js';

/** Unlike `setRoute`, it never takes the place of another's. Pass its refusal to `reclaimRoute`. */
export const claimRoute = (route: Route): NetlinkRequest => ({
  ...setRoute(route),
  flags: NLM_F_CREATE | NLM_F_EXCL,
});

/** Tries again if only a route with the same mark was in the way. Returns why it failed, if it did. */
export function reclaimRoute(route: Route, refusal: SystemError): string | undefined {
  if (!failedWith(refusal, 'EEXIST')) return refusal.message;
  const { destination, metric, mark } = route;
  const requests = [deleteRoute({ destination, metric, mark }), claimRoute(route)];
  const error = rtnetlink()
    .executeAll(requests)
    .find(({ index }) => index === 1)?.error;
  if (!failedWith(error, 'EEXIST')) return error?.message;
  return `Another program has a route to ${destination} with metric ${metric}`;
}
