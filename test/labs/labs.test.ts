import { expect, it } from 'vitest';
import { Child } from '../rig/child.js';
import { describeNeeding } from '../support/describe-needing.js';
import { lab as arp } from './arp.lab.js';
import { Lab, runLab } from './lab.js';

const main = (...args: string[]) =>
  new Child([process.execPath, '--import=tsx', `${import.meta.dirname}/main.ts`, ...args]);

it('lists the labs when given a wrong name', async () => {
  const run = main('nonsense');
  expect(await run.exited).toBe(2);
  expect(run.stderr).toMatch(/There is no lab "nonsense"[^]*\n {2}arp /);
});

it('ends at a check that fails, and cleans up', async () => {
  const events: string[] = [];
  const run = async (lab: Lab) => {
    lab.rig.defer(() => events.push('cleaned up'));
    lab.check('it is two', 1, 2);
    events.push('went on');
  };
  await expect(runLab({ summary: '', needs: [], run }, new Lab(() => undefined))).rejects.toThrow(
    'It is not so that it is two: expected 2, got 1',
  );
  expect(events).toEqual(['cleaned up']);
});

describeNeeding(arp.needs, 'the ARP lab', () => {
  it('takes an entry from ncclient to the kernel, through kill -9, and out by curl', async () => {
    const output = await main('arp').output();
    expect(output).toContain('192.0.2.2 dev lan0 lladdr 00:00:5e:00:53:02 PERMANENT');
    expect(output).toContain('Every check held.');
  });
});
