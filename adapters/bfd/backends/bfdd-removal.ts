import { surveyBfdClients } from '../../system/frr/bfd-clients.js';
import type { Removal } from '../../system/frr/ledger.js';
import type { Setting } from '../../system/frr/stanza.js';

/** Where a peer has bfdd's default, the profile of whoever shares the session applies. */
const DEFAULTS = [
  'transmit-interval 300',
  'receive-interval 300',
  'detect-multiplier 3',
  'echo receive-interval 50',
  'echo transmit-interval 50',
  'minimum-ttl 254',
];

/**
 * The remote system is told AdminDown (RFC 5880 6.8.16), unless another daemon shares the session.
 * That one goes on undisturbed, less the settings that bfdd would otherwise leave on it.
 */
export const peerRemoval: Removal = async (directory) => {
  const isShared = await surveyBfdClients(directory);
  return ({ enter, settings }) => {
    const head = enter.at(-1) ?? '';
    const [, address = '', kind] = head.split(' ');
    const last = isShared(address, kind === 'multihop')
      ? resetsOf(settings)
      : ['shutdown', 'no shutdown'];
    return [...enter, ...last, 'exit', `no ${head}`];
  };
};

const nameOf = (command: string) => command.replace(/ \S+$/, '');

const resetsOf = (settings: readonly Setting[]) => [
  ...settings.flatMap(([, unset]) => unset ?? []),
  ...DEFAULTS.filter((command) => settings.some(([set]) => nameOf(set) === nameOf(command))),
];
