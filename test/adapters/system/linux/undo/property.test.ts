// SEEDS=1-500 tries more hosts, and SEEDS=7 only that one.
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { BUILT_IN_ADAPTERS } from '../../../../../adapters/built-in.js';
import { AdapterHost } from '../../../../../adapters/runtime/host/adapter-host.js';
import { Netlink } from '../../../../../adapters/system/linux/netlink/netlink.js';
import { findLink } from '../../../../../adapters/system/linux/rtnetlink/links.js';
import { SystemError } from '../../../../../adapters/system/linux/system-error.js';
import { DEFAULT_LIMITS } from '../../../../../agent/serving/limits.js';
import { openServices } from '../../../../../agent/serving/services.js';
import { YangError } from '../../../../../yang/error.js';
import { branchFromObject } from '../../../../../yang/json/objects.js';
import { enter } from '../../../../rig/enter.js';
import type { Namespace } from '../../../../rig/namespace.js';
import { Rig, RIG_NEEDS } from '../../../../rig/rig.js';
import { waitFor } from '../../../../rig/wait.js';
import { MemoryStore, NO_LOG } from '../../../../support/datastores.js';
import { describeNeeding } from '../../../../support/describe-needing.js';
import { Random } from '../../../../support/random.js';
import { ADMIN, agentSchemaOf } from '../../../../support/services.js';
import { differences, hasSettled, kernelState } from './kernel-state.js';
import { randomConfiguration, randomHost } from './random-host.js';

const [FIRST = 1, LAST = FIRST] = (process.env.SEEDS ?? '1-6').split('-').map(Number);
const SEEDS = Array.from({ length: LAST - FIRST + 1 }, (_, index) => FIRST + index);
const ROUNDS = 3;
const EIO = 5;

/**
 * Counts the steps that change the kernel or the disk, and fails one. After a `full` disk no write
 * succeeds, and after a `crash` nothing does.
 */
const fault = vi.hoisted(() => ({
  kind: 'once' as 'once' | 'full' | 'crash',
  stepsLeft: Infinity,
  hits(target: 'kernel' | 'disk'): boolean {
    if (this.kind === 'full' && target === 'kernel') return false;
    return this.kind === 'once' ? this.stepsLeft-- === 0 : this.stepsLeft-- <= 0;
  },
}));

vi.mock('../../../../../adapters/system/linux/sysctl.js', async (original) => {
  const real = await original<typeof import('../../../../../adapters/system/linux/sysctl.js')>();
  const writeSysctl = (name: string, value: string | number) => {
    // That one is set and set back around the removal of an address, which counts as the step.
    if (!name.endsWith('promote_secondaries') && fault.hits('kernel')) {
      throw new SystemError(`set ${name}`, EIO);
    }
    real.writeSysctl(name, value);
  };
  return { ...real, writeSysctl };
});

function failNetlink() {
  const { execute, executeAll } = Netlink.prototype;
  Netlink.prototype.execute = function (request) {
    if (fault.hits('kernel')) throw new SystemError(request.action, EIO);
    execute.call(this, request);
  };
  Netlink.prototype.executeAll = function (requests) {
    return requests.flatMap((request, index) =>
      fault.hits('kernel')
        ? { index, error: new SystemError(request.action, EIO) }
        : executeAll.call(this, [request]).map(({ error }) => ({ index, error })),
    );
  };
}

function writeToDisk() {
  if (fault.hits('disk')) throw new Error('no space left on device');
}

/** The real adapters under the real datastores, in this process. */
async function openAgent() {
  const [schema, store, memos] = [await SCHEMA, new MemoryStore(), new Map<string, string>()];
  const write = store.write.bind(store);
  let [failsStore, failsMemos] = [false, false];
  store.write = async (writes) => {
    if (failsStore) throw new Error('no space left on device');
    writeToDisk();
    return write(writes);
  };
  const options = { schema, store, log: NO_LOG, distinctStartup: false, limits: DEFAULT_LIMITS };
  const services = await openServices(options);
  const { datastores } = services;
  const memoOf = (name: string) => ({
    read: () => JSON.parse(memos.get(name) ?? 'null') ?? undefined,
    write(value: unknown) {
      if (failsMemos) throw new Error('no space left on device');
      writeToDisk();
      memos.set(name, JSON.stringify(value));
    },
  });
  let host: AdapterHost;

  async function start() {
    const adapters = ['interfaces', 'arp', 'routing'].map((name) => BUILT_IN_ADAPTERS[name]!());
    host = new AdapterHost({ ...services, logOf: () => NO_LOG, memoOf });
    await host.start((await Promise.all(adapters)).map((adapter) => ({ adapter, required: true })));
  }
  /** A clean stop writes the memos that had to wait. */
  const restart = () => host.stop().then(start);
  await start();
  onTestFinished(() => host.stop());

  return {
    datastores,
    /** Whether it was accepted. */
    async commit(configuration: object, { confirmed = false, unstored = false } = {}) {
      const content = branchFromObject(schema, schema.root, configuration);
      failsStore = unstored;
      try {
        await datastores.edit(ADMIN, 'candidate', [{ operation: 'replace', path: [], content }]);
        await datastores.commit(ADMIN, { confirmed });
        return true;
      } catch (error) {
        if (!(error instanceof YangError)) throw error;
        return false;
      } finally {
        failsStore = false;
      }
    },
    restart,
    async failingMemos(fails: boolean, work: () => unknown) {
      failsMemos = fails;
      await work();
      failsMemos = false;
      if (fails) await restart();
    },
    /** `meanwhile` runs with no adapter, as the recovery of a confirmed commit does. */
    async crash(meanwhile?: () => unknown) {
      Object.assign(fault, { kind: 'crash', stepsLeft: 0 });
      await host.stop();
      fault.stepsLeft = Infinity;
      await meanwhile?.();
      await start();
    },
  };
}

const SCHEMA = agentSchemaOf();

describeNeeding(RIG_NEEDS, 'a random host under random commits', () => {
  const rig = new Rig();
  let router: Namespace;
  let far: Namespace;
  beforeAll(async () => {
    [router, far] = [await rig.namespace(), await rig.namespace()];
    await far.setSysctl('ipv6/conf/default/disable_ipv6', 1);
    await router.setSysctl('ipv6/conf/default/dad_transmits', 0);
    enter(router);
    failNetlink();
  });
  afterAll(() => rig.close());

  async function buildHost(random: Random) {
    for (const name of ['eth0', 'eth1']) await rig.connect({ in: router, name }, { in: far, name });
    onTestFinished(async () => {
      await router.ip('link del eth0', 'link del eth1', 'nexthop flush');
    });
    await router.ip('link add mac0 link eth0 up type macvlan');
    await settled();
    const { commands, sysctls } = randomHost(random);
    for (const [name, value] of sysctls) await router.setSysctl(name, value);
    await router.ip(...commands);
  }

  function state() {
    // The kernel acts on a change of carrier at once if it is asked about the link.
    for (const name of ['eth0', 'eth1', 'mac0']) findLink(name);
    return kernelState(router);
  }

  /** Once the adapters and the kernel have both done what they do in the background. */
  const settled = () =>
    waitFor('the kernel to settle', async () => {
      const first = await state();
      await sleep(50);
      return hasSettled(first) && differences(first, await state()).length === 0 && first;
    });

  it.each(SEEDS)('is as it was after every kind of undo (seed %i)', async (seed) => {
    const random = new Random(seed);
    await buildHost(random);
    const pristine = await settled();
    const agent = await openAgent();
    const story: string[] = [];
    const expectState = (expected: string[], view = (line: string) => line) =>
      expect
        .poll(async () => differences(expected.map(view), (await state()).map(view)), {
          message: story.join('\n'),
        })
        .toEqual([]);

    async function commit(options: { confirmed: boolean }) {
      const configuration = randomConfiguration(random);
      const kind = random.pick(['once', 'full', 'crash', 'store', 'none', 'none'] as const);
      const stepsLeft = random.below(kind === 'full' ? 6 : 30);
      const before = await settled();
      if (kind !== 'store' && kind !== 'none') Object.assign(fault, { kind, stepsLeft });
      const accepted = await agent.commit(configuration, {
        ...options,
        unstored: kind === 'store',
      });
      story.push(`${kind} at ${stepsLeft}, ${accepted}: ${JSON.stringify(configuration)}`);
      if (kind === 'crash') await agent.crash();
      fault.stepsLeft = Infinity;
      if (kind === 'full') await agent.restart();
      // A route that has outlived its gateway's subnet returns as `onlink`, until that is back too.
      if (!accepted) await expectState(before, (line) => line.replaceAll(' onlink', ''));
      return accepted;
    }

    for (let round = 0; round < ROUNDS; round++) {
      const ending = random.pick(['removal', 'cancel', 'cancel with no memos', 'crash'] as const);
      let isPending = false;
      for (let count = 1 + random.below(3); count > 0; count--) {
        isPending = (await commit({ confirmed: ending !== 'removal' })) || isPending;
      }
      story.push(ending);
      const cancel = () => isPending && agent.datastores.cancelCommit(ADMIN);
      if (ending === 'removal') expect(await agent.commit({})).toBe(true);
      else if (ending === 'crash') await agent.crash(cancel);
      else await agent.failingMemos(ending !== 'cancel', cancel);
      await expectState(pristine);
    }
  });
});
