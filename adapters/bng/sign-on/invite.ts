import { escapeText } from '../../../yang/xml/escape.js';
import { connect, RpcError } from '../../../client/index.js';
import { USER_PLANE_NAMESPACE } from '../control-plane/channel.js';
import type { Connection } from '../control-plane/model.js';
import type { Invitation } from '../service-interface/messages.js';

const TIMEOUT_MS = 10_000;
const UNKNOWN = ['operation-not-supported', 'unknown-element'];

/** Resolves when the user plane has opened the session channel. */
export async function invite(connection: Connection, invitation: Invitation, signal: AbortSignal) {
  const { address: host, port, username, password } = connection;
  const { 'host-key': hostKey = [], 'private-key': privateKey } = connection;
  const session = await connect({
    host,
    port,
    username,
    password,
    privateKey,
    hostKey,
    timeoutMs: TIMEOUT_MS,
    signal,
  });
  const leaves = Object.entries(invitation).map(
    ([name, value]) => `<${name}>${escapeText(String(value))}</${name}>`,
  );
  try {
    await session.rpc(
      `<open-service-interface xmlns="${USER_PLANE_NAMESPACE}">${leaves.join('')}</open-service-interface>`,
    );
  } catch (cause) {
    if (!(cause instanceof RpcError && UNKNOWN.includes(cause.errors[0].tag))) throw cause;
    throw new Error(
      'It has no service interface: it is of an earlier release, or runs no user plane.',
      { cause },
    );
  } finally {
    await session.close().catch(() => session.destroy());
  }
}
