import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeEach, expect, onTestFinished } from 'vitest';
import { defineAdapter } from '../../../adapters/index.js';
import { type AgentOptions, createAgent } from '../../../agent/index.js';
import { addUser } from '../../../agent/users/manage-users.js';
import { UserFile } from '../../../agent/users/user-file.js';
import { recordingLog } from '../../support/recording-log.js';
import {
  RestconfClient,
  type RestconfResponse,
  type RestconfTarget,
} from '../../support/restconf-client.js';

export const MUSEUM_MODULE = join(import.meta.dirname, 'fixtures/example-museum@2024-05-01.yang');
export const PASSWORD = 'pässword: 1';
export const XML = { accept: 'application/yang-data+xml' };
export const NS = 'xmlns="urn:example:museum"';

export const MUSEUM = 'example-museum:museum';
export const ARTIST = `${MUSEUM}/collection/artist=Ada%20Roth`;
export const WORK = `${ARTIST}/work=Low%20Tide`;
export const TOUR = `${MUSEUM}/tour=short`;
export const ARTIST_PATH = "/example-museum:museum/collection/artist[name='Ada Roth']";

export const LOW_TIDE = {
  title: 'Low Tide',
  medium: 'example-museum:oil',
  year: 1911,
  loan: { lender: 'Town hall', insured: '9007199254740993' },
};
const stop = [3, 1, 2].map((number) => ({ number, room: `room ${number}` }));
export const CONFIG = {
  collection: { artist: [{ name: 'Ada Roth', work: [LOW_TIDE] }] },
  tour: [{ name: 'short', stop, language: ['fr', 'de'] }],
  climate: { temperature: '19.5' },
};

const adapter = defineAdapter({
  name: 'museum',
  config: [],
  start({ notify }) {
    let text: unknown;
    return {
      state: { '/example-museum:museum/collection': () => ({ visitors: 42 }) },
      operations: {
        '/example-museum:announce'(input) {
          if (input.text === 'fail') throw new Error('The loudspeaker is broken.');
          text = input.text;
          notify('/example-museum:announcement', input);
        },
        '/example-museum:last-announcement': () => ({ text }),
        '/example-museum:museum/collection/artist/appraise': ({ currency }, { keys }) => ({
          estimate: `${keys[0]}: 100 ${currency}`,
        }),
      },
    };
  },
});

/** An agent for one test file, with an admin and a guest. Each test finds `CONFIG` in it. */
export async function openMuseum(options: AgentOptions = {}) {
  const stateDir = mkdtempSync(join(tmpdir(), 'yangway-'));
  const users = new UserFile(stateDir);
  await addUser(users, 'admin', { admin: true, password: PASSWORD });
  await addUser(users, 'guest', { password: PASSWORD });
  const log = recordingLog();
  const agent = await createAgent({
    ...{ stateDir, log, netconfPort: 0, restconfPort: 0, adapters: 'none' },
    ...{ yang: [MUSEUM_MODULE], extraAdapters: [adapter], ...options },
  });
  const port = agent.restconfPort;
  const client = new RestconfClient({ port, user: 'admin', password: PASSWORD });
  const guest = new RestconfClient({ port, user: 'guest', password: PASSWORD });

  beforeEach(async () => {
    const reset = await client.put('', { 'ietf-restconf:data': { [MUSEUM]: CONFIG } });
    expect(seen(reset)).toEqual({ status: 204 });
  });
  afterAll(async () => {
    await agent.close();
    rmSync(stateDir, { recursive: true });
    expect(log.lines.filter(({ message }) => /unexpectedly/.test(`${message}`))).toEqual([]);
  });
  const config = async (path = MUSEUM) => (await client.get(`${path}?content=config`)).json;
  /** Another client, for one test. */
  function connect(target: Partial<RestconfTarget> = {}) {
    const other = new RestconfClient({ port, ...target });
    onTestFinished(() => other.close());
    return other;
  }
  return { agent, client, guest, connect, users, log, config, origin: `https://127.0.0.1:${port}` };
}

/** The status and the body: JSON parsed, XML without the white space between elements. */
export function seen({ status, headers, text }: RestconfResponse) {
  if (text === '') return { status };
  if (headers['content-type'] === 'application/yang-data+json') {
    return { status, json: JSON.parse(text) };
  }
  expect(headers['content-type']).toBe('application/yang-data+xml');
  return { status, xml: text.replace(/>\s+</g, '><').trim() };
}

export const ok = (json: object) => ({ status: 200, json });

/** One entry of an `errors` body, whose message holds `words`. */
export function error(type: string, tag: string, words: string, more: object = {}) {
  const message = expect.stringContaining(words);
  return { 'error-type': type, 'error-tag': tag, 'error-message': message, ...more };
}

export function refused(status: number, ...entry: Parameters<typeof error>) {
  return { status, json: { 'ietf-restconf:errors': { error: [error(...entry)] } } };
}

export const badRequest = (words: string) => refused(400, 'protocol', 'invalid-value', words);

export const absent = (path: string) =>
  refused(404, 'protocol', 'invalid-value', 'does not exist', { 'error-path': path });
