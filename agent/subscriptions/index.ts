import type { NetconfServer } from '../netconf/server.js';
import type { AgentServices } from '../serving/services.js';
import { callHomeTransport } from './call-home-transport.js';
import { ConfiguredSubscriptions } from './configured-subscriptions.js';
import { httpsTransport } from './https-transport.js';

/** It checks commits from now on, which is before the NETCONF server is there to call anyone. */
export const configuredSubscriptions = (services: AgentServices, netconf: Promise<NetconfServer>) =>
  new ConfiguredSubscriptions(services, {
    'yangway-notifications:https': httpsTransport(services),
    'yangway-notifications:netconf-call-home': callHomeTransport(services, netconf),
  });
