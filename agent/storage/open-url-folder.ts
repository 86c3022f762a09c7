import type { AgentOptions } from '../options.js';

export async function openUrlFolder({
  urlDir,
  stateDir,
  init,
  tlsCert,
  tlsKey,
  clientCa,
}: AgentOptions) {
  if (urlDir === undefined) return undefined;
  const { UrlFolder } = await import('./url-folder.js');
  return new UrlFolder(
    urlDir,
    [stateDir, init, tlsCert, tlsKey, clientCa].filter((path) => path !== undefined),
  );
}
