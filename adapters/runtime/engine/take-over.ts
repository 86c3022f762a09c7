// What an agent does, as it starts, about an engine process that an earlier one left running.
import type { Log } from '../../../datastore/log.js';
import { messageOf } from '../../../yang/error.js';
import { EngineConnection } from './engine-connection.js';
import { reportExpiry } from './expiry-note.js';
import { fingerprintOf } from './fingerprint.js';
import { connectIn, ownNetwork } from './meeting-place.js';
import { type Greeting, HAND_OVER_FORMAT, type ItemChange, type Keeping } from './messages.js';

export interface KeptEngines {
  readonly connection: EngineConnection;
  /** By channel, what it runs. */
  readonly items: Map<string, Map<string, unknown>>;
}

interface Taker {
  readonly program: string;
  readonly keeping: Keeping;
  readonly log: Log;
}

/** Undefined if there is none, or if it had to be ended. What is returned runs this agent's code. */
export async function takeOver(taker: Taker): Promise<KeptEngines | undefined> {
  const { program, keeping, log } = taker;
  reportExpiry(keeping.folder, log);
  let connection: EngineConnection | undefined;
  try {
    const socket = await connectIn(keeping.folder);
    if (!socket) return undefined;
    connection = EngineConnection.to(socket, log);
    const greeting = await connection.request<Greeting>({ kind: 'greet' });
    checkUsable(greeting);
    await connection.request({ kind: 'attach', keeping });
    if (greeting.fingerprint !== fingerprintOf(program)) {
      connection = await upgrade(connection, taker);
    }
    const items = await itemsOf(connection, greeting);
    const count = [...items.values()].reduce((sum, { size }) => sum + size, 0);
    log.info({ enginePid: connection.pid, items: count }, 'the kept engines have been taken over');
    return { connection, items };
  } catch (thrown) {
    log.warn(
      { reason: messageOf(thrown) },
      'the kept engines cannot be taken over, and start afresh',
    );
    await connection?.stop();
    return undefined;
  }
}

function checkUsable({ format, network }: Greeting): void {
  if (format !== HAND_OVER_FORMAT) {
    throw new Error(
      `Their hand-over format is ${format}, and this release's is ${HAND_OVER_FORMAT}.`,
    );
  }
  if (network !== ownNetwork()) throw new Error('They run in another network namespace.');
}

async function upgrade(old: EngineConnection, { program, keeping, log }: Taker) {
  const heir = EngineConnection.start(program, log, { detached: keeping.seconds > 0 });
  try {
    const attachment = { keeping, fingerprint: fingerprintOf(program), inherit: keeping.folder };
    const pause = await heir.request<number>({ kind: 'attach', ...attachment });
    await old.ended;
    const fields = { from: old.pid, to: heir.pid, pauseMilliseconds: Math.round(pause) };
    log.info(fields, 'the engines have been handed over to the new program');
    return heir;
  } catch (thrown) {
    await heir.stop();
    const { stderr = '' } = (await heir.ended) as { stderr?: string };
    throw new Error(`The hand-over has failed: ${stderr || messageOf(thrown)}`, { cause: thrown });
  }
}

async function itemsOf(connection: EngineConnection, { channels }: Greeting) {
  const all: KeptEngines['items'] = new Map();
  for (const [channel] of channels) {
    const items = new Map<string, unknown>();
    all.set(channel, items);
    for (;;) {
      const from = items.size;
      const page = await connection.request<ItemChange[]>({ kind: 'items', channel, from });
      if (page.length === 0) break;
      for (const [key, item] of page) items.set(key, item);
    }
  }
  return all;
}
