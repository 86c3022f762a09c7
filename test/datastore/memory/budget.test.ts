import { describe, expect, it } from 'vitest';
import { ReplayLog } from '../../../datastore/events/replay-log.js';
import { MemoryBudget } from '../../../datastore/memory/budget.js';
import { heapLimitOf } from '../../../datastore/memory/heap.js';
import { NO_LOG } from '../../support/datastores.js';

const MIB = 2 ** 20;

/** 800 MiB may be used. */
function budgetWith({ live = 0, garbage = 0, mostBytes = Infinity } = {}) {
  const heap = {
    limit: 1000 * MIB,
    used: () => (live + garbage) * MIB,
    collect: () => void (garbage = 0),
  };
  return new MemoryBudget({ log: NO_LOG, heap, mostBytes });
}

describe('the memory budget', () => {
  it('follows the heap, the cgroup or the limit, whichever allows least', () => {
    expect(heapLimitOf(4096 * MIB, 0)).toBe(4096 * MIB);
    expect(heapLimitOf(256 * MIB, 1064 * MIB)).toBe(256 * MIB);
    expect(heapLimitOf(4096 * MIB, 1064 * MIB)).toBe(600 * MIB);
    expect(budgetWith({ mostBytes: 2000 * MIB }).capacity).toBe(800 * MIB);
    expect(budgetWith({ mostBytes: 100 * MIB }).capacity).toBe(100 * MIB);
  });

  it('adds up the requests of one user, and leaves room for the next user', () => {
    const budget = budgetWith();
    const first = budget.leaseFor('ann');
    first.charge(590 * MIB);
    expect(() => budget.leaseFor('ann').charge(250 * MIB)).toThrow("one user's share");
    budget.leaseFor('bob').charge(250 * MIB);
    expect(() => budget.leaseFor('cy').charge(400 * MIB)).toThrow('too little memory left');
    first.close();
    budget.leaseFor('cy').charge(400 * MIB);
    expect(budget.reserved).toBe(650 * MIB);
    expect(budget.refusals).toEqual({ budget: 1, share: 1, datastores: 0 });
  });

  it('counts what is in the heap, but not garbage', () => {
    const charge = (heap) => () =>
      budgetWith(heap)
        .leaseFor('ann')
        .charge(200 * MIB);
    expect(charge({ garbage: 700 })).not.toThrow();
    expect(charge({ live: 700 })).toThrow('too little memory left');
  });

  it('takes a small request however full it is', () => {
    const lease = budgetWith({ live: 900 }).leaseFor('ann');
    lease.charge(MIB);
    expect(() => lease.charge(1)).toThrow('too little memory left');
  });

  it('lets the datastores grow only within their part', () => {
    const check = (live, grows) => () => budgetWith({ live }).checkRoomForData('ann', () => grows);
    expect(check(480, true)).not.toThrow();
    expect(check(481, false)).not.toThrow();
    expect(check(481, true)).toThrow('for more data');
  });

  it('stops work that goes on after its request', async () => {
    const budget = budgetWith();
    const meter = await budget.within('ann', (own) => (own.charge(MIB), own));
    expect(() => meter.charge(1)).toThrow('has ended');
    expect(budget.reserved).toBe(0);
  });
});

it('ages the replay log by its memory, too', () => {
  const log = new ReplayLog({ events: 10, bytes: 100 });
  for (const time of [1, 2, 3]) log.add({ time }, 40);
  expect([log.events, log.agedAt]).toEqual([[{ time: 2 }, { time: 3 }], 1]);
});
