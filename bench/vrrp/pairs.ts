import { Keepalived } from '../../test/rig/keepalived.js';
import type { Rig } from '../../test/rig/rig.js';
import { group, type VrrpLan, VrrpRouter, withBfd } from '../../test/rig/vrrp.js';
import { waitFor } from '../../test/rig/wait.js';

const [MASTER_PRIORITY, BACKUP_PRIORITY] = [200, 150];
export const BFD_INTERVAL_MS = 20;

/** Starts a master on station 1 and a backup on 2. Returns a wait for both to be as they began. */
export type StartPair = (
  rig: Rig,
  lan: VrrpLan,
  addresses: readonly string[],
) => Promise<() => Promise<unknown>>;

/** With its defaults, and so with the interface's own MAC. */
export const keepalivedPair: StartPair = async (rig, lan, addresses) => {
  const start = (station: number, priority: number) =>
    Keepalived.start(
      rig,
      lan.station(station),
      addresses.map((ip, index) => ({ vrid: index + 1, addresses: [ip], priority })),
    );
  const [master, backup] = [await start(1, MASTER_PRIORITY), await start(2, BACKUP_PRIORITY)];
  const isSettled = (vrid: number) =>
    master.state(vrid) === 'master' && backup.state(vrid) === 'backup';
  const areSettled = () => addresses.every((_, index) => isSettled(index + 1));
  return () => waitFor('keepalived to settle', areSettled, { intervalMs: 250, timeoutMs: 60_000 });
};

export const yangwayPair =
  (bfd?: 'point-to-point' | 'multipoint'): StartPair =>
  async (rig, lan, addresses) => {
    async function start(station: number, priority: number) {
      const router = await VrrpRouter.start(rig, lan.station(station));
      const members = { priority, 'accept-mode': true, ...(bfd && withBfd(bfd, BFD_INTERVAL_MS)) };
      await router.configure(...addresses.map((ip, index) => group(index + 1, [ip], members)));
      return router;
    }
    const [, backup] = await Promise.all([start(1, MASTER_PRIORITY), start(2, BACKUP_PRIORITY)]);
    return async () => {
      await backup.follows('192.0.2.1');
      if (bfd) await backup.isProtected();
    };
  };
