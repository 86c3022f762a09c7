import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { fingerprintOf } from '../../client/key-line.js';
import { execute, itRunsTheOffice, lines, OFFICE } from '../agent/shell/office.js';
import { openTerminal, SCRIPT } from '../agent/shell/terminal.js';
import { describeNeeding } from '../support/describe-needing.js';
import { CLI, program, root } from '../support/needs.js';
import { NETCONFD, startNetconfd } from '../support/netconfd.js';

const command = [process.execPath, CLI, 'shell'];

function withNetconfd(target: string) {
  const way = { command, folder: '', env: {} };
  beforeAll(async () => {
    const folder = (way.folder = mkdtempSync(join(tmpdir(), 'yangway-')));
    writeFileSync(join(folder, 'office.yang'), OFFICE);
    const server = await startNetconfd(join(folder, 'office.yang'), `--target=${target}`);
    const { port, hostKey } = await server.serveSsh('secret');
    way.env = {
      HOME: folder,
      YANGWAY_DEVICE: `admin@127.0.0.1:${port}`,
      YANGWAY_PASSWORD: 'secret',
      YANGWAY_HOST_KEY: fingerprintOf(hostKey),
    };
    return async () => {
      await server.stop();
      rmSync(folder, { recursive: true });
    };
  });
  return way;
}

describeNeeding([root, program(NETCONFD), program(SCRIPT)], 'the shell and netconfd', () => {
  describe('with a shared candidate', () => {
    const way = withNetconfd('candidate');
    const script = (...commands: string[]) => execute(command, lines(...commands), way.env);
    itRunsTheOffice(() => way);

    it("neither commits nor discards another's changes", async () => {
      const { run } = await openTerminal(command, way.env);
      await run('configure; set office name mine');
      expect(await script('configure', 'commit')).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/lock-denied|in-use|resource-denied/),
      });
      expect(await run('commit; run show conf office name')).toBe(lines('Committed.', 'name mine'));
    });

    it('confirms a commit from a later session, and says what the server lacks', async () => {
      expect((await script('configure', 'set office name kept', 'commit confirmed')).status).toBe(
        0,
      );
      expect(await script('configure', 'commit', 'show office name')).toMatchObject({
        status: 0,
        stdout: 'name kept\n',
      });
      expect((await script('configure', 'commit comment why')).stderr).toContain(
        'takes no comment',
      );
      expect(readdirSync(join(way.folder, '.cache/yangway'))).toHaveLength(1);
    });
  });

  describe('with only running', () => {
    const way = withNetconfd('running');
    itRunsTheOffice(() => way);
  });
});
