import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadDeviceModel } from '../../../agent/simulator/device-model.js';
import { startDevice } from '../../../agent/simulator/start-device.js';
import { agentForTest } from '../../support/agent-for-test.js';
import { recordingLog } from '../../support/recording-log.js';
import { scratchFolder } from '../../support/scratch.js';

const BOX = `module box { namespace "urn:example:box"; prefix box;
  container box { leaf name { type string; } } }`;

describe('yangway simulate', () => {
  it("serves the modules in subfolders, and none of the adapters'", async () => {
    const yang = [scratchFolder({ 'a/b/box.yang': BOX })];
    const agent = await agentForTest({ simulate: true, yang });
    const client = await agent.netconf();
    await client.editConfig('<box xmlns="urn:example:box"><name>a</name></box>');
    const all = await client.get();
    expect(all).toContain('<name>a</name>');
    expect(all.includes('yangway-bfd')).toBe(false);
    const edit = '<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces"/>';
    await expect(client.editConfig(edit)).rejects.toThrow(/interfaces/);
  });

  it('leaves nothing behind without a state directory', async () => {
    const model = loadDeviceModel({ yang: [scratchFolder({ 'box.yang': BOX })] });
    const device = await startDevice(model, {
      netconfPort: 0,
      restconfPort: 0,
      log: recordingLog(),
    });
    const wasThere = existsSync(device.stateDir);
    await device.close();
    expect([wasThere, existsSync(device.stateDir)]).toEqual([true, false]);
  });
});
