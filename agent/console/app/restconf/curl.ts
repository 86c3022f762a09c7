import type { Request } from './requests.js';

/** One word for a POSIX shell, whatever it holds. */
const quote = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;

/** It never holds the password: curl asks for it. Without a user, it names a client certificate. */
export function curlCommand(origin: string, request: Request, user?: string): string {
  const { method, path, headers = {}, body } = request;
  return [
    `curl -sS${headers.Accept === 'text/event-stream' ? 'N' : ''}g`,
    user === undefined ? '--cert client.pem --key client.key' : `-u ${quote(user)}`,
    ...(method === 'GET' ? [] : [`-X ${method}`]),
    quote(origin + path),
    ...Object.entries(headers).map(([name, value]) => `-H ${quote(`${name}: ${value}`)}`),
    ...(body === undefined ? [] : [`--data-raw ${quote(body)}`]),
  ].join(' ');
}
