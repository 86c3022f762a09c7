// RFC 8040 6.4. The browser's EventSource cannot send an Authorization header.
import type { JsonObject } from '../../../../yang/json/cursor.js';

export interface Notification {
  readonly eventTime: string;
  /** As `module:name`. */
  readonly name: string;
  readonly content: JsonObject;
}

/** Yields those that have arrived together, so that a replay is not drawn event by event. */
export async function* notificationsOf({ body }: Response): AsyncGenerator<Notification[]> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let pending = '';
  for (let piece = await reader?.read(); piece?.value; piece = await reader?.read()) {
    const events = (pending + piece.value).split('\n\n');
    pending = events.pop() ?? '';
    yield events.map((event) => parse(event.replace(/(^|\n)data: ?/g, '$1')));
  }
}

function parse(text: string): Notification {
  const envelope = JSON.parse(text) as { 'ietf-restconf:notification': { eventTime: string } };
  const { eventTime, ...members } = envelope['ietf-restconf:notification'];
  const [name = '', content = {}] = Object.entries<JsonObject>(members)[0] ?? [];
  return { eventTime, name, content };
}
