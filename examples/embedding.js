import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createAgent } from 'yangway';
import { defineAdapter } from 'yangway/adapter';
import { connect } from 'yangway/client';

const HOST = '/hosts:hosts/host';
const watcher = defineAdapter({
  name: 'watcher',
  config: [HOST],
  start: () => ({
    apply(changes) {
      for (const { kind, keys } of changes.of(HOST)) console.log(kind, ...keys);
    },
  }),
});

const agent = await createAgent({
  stateDir: mkdtempSync(join(tmpdir(), 'device-')),
  netconfPort: 0,
  restconfPort: 0,
  yang: [join(import.meta.dirname, 'tutorial/hosts.yang')],
  adapters: 'none',
  extraAdapters: [watcher],
});
try {
  const session = await connect({
    host: '127.0.0.1',
    port: agent.netconfPort,
    hostKey: agent.hostKey,
    username: 'admin',
    password: readFileSync(agent.adminPasswordFile, 'utf8').trim(),
  });
  await session.editConfig(`
    <hosts xmlns="urn:example:hosts">
      <host><name>printer</name><address>192.0.2.9</address></host>
    </hosts>`);
  await session.close();
} finally {
  await agent.close();
  rmSync(agent.stateDir, { recursive: true });
}
