import type { Notification } from '../../../client/index.js';
import { joinPieces } from '../../../yang/codec/print.js';
import { convertFile } from '../../../yang/document/convert-file.js';
import type { DataFormat } from '../../../yang/document/kinds.js';
import { YangError } from '../../../yang/error.js';
import { escapeText } from '../../../yang/xml/escape.js';
import { NOTIFICATION_NAMESPACE } from '../../../yang/xml/namespaces.js';
import { yamlOf } from '../../../yang/yaml/write.js';
import { UsageError } from '../exit-status.js';
import { print } from '../output.js';
import { checkPath } from './check-selection.js';
import { DeviceModules, type ModuleOptions } from './device-modules.js';
import { type LoginOptions, withSession } from './login.js';
import { pathFilter } from './path-filter.js';

export interface WatchOptions extends LoginOptions, ModuleOptions {
  readonly stream?: string;
  readonly since?: Date;
  readonly count?: number;
  readonly format: DataFormat;
}

/** They speak of the subscription, and pass every filter (RFC 5277 3.3.2). */
const MARKERS = ['replayComplete', 'notificationComplete'];
const MARKER_NAMESPACES = ['urn:ietf:params:xml:ns:netmod:notification', NOTIFICATION_NAMESPACE];

export function watch(path: string | undefined, options: WatchOptions): Promise<void> {
  const { stream, since: start, format } = options;
  return withSession(options, async (session) => {
    const modules = new DeviceModules(session, options);
    const filter = path === undefined ? undefined : pathFilter(path, await modules.namespaces());
    if (path !== undefined) await checkPath(path, 'notification', modules);
    if (format !== 'xml' && !options.module && !session.supports(':interleave')) {
      throw new UsageError(
        'The server gives no modules during a subscription: name your copies with -m.',
      );
    }
    const notifications = await session.subscribe({ stream, filter, start });
    console.error('Watching. Stop with Ctrl-C.');
    let left = options.count ?? Infinity;
    for await (const event of notifications) {
      const isMarker = MARKERS.includes(event.name) && MARKER_NAMESPACES.includes(event.namespace);
      if (isMarker && (path !== undefined || options.count !== undefined)) {
        if (event.name === 'replayComplete') console.error('The replay is complete.');
        continue;
      }
      const line = `${format === 'xml' ? asXml(event) : await asJson(event, modules)}\n`;
      await print(format === 'yaml' ? ['---\n', ...yamlOf([line])] : [line]);
      if (--left === 0) return;
    }
    if (options.count !== undefined)
      throw new UsageError(`The session ended after ${options.count - left} of ${options.count}.`);
  });
}

/** On one line: layout goes, and a line break in a value becomes a reference. */
function asXml({ eventTime, xml }: Notification): string {
  const event = xml
    .replace(/(<\/[^>]*>)\s+|>\s+(?=<[^/])/g, (_, end?: string) => end ?? '>')
    .replaceAll('\n', '&#10;');
  return `<notification xmlns="${NOTIFICATION_NAMESPACE}"><eventTime>${escapeText(eventTime)}</eventTime>${event}</notification>`;
}

/** As in RFC 8040 6.4. An event that its modules do not describe is passed on as XML. */
async function asJson({ eventTime, xml }: Notification, modules: DeviceModules): Promise<string> {
  let members: string;
  try {
    const source = { text: xml, encoding: 'xml', file: undefined } as const;
    const options = { type: 'notification', to: 'json', compact: true } as const;
    members = joinPieces(convertFile(await modules.schemaFor(xml), source, options))
      .trim()
      .slice(1, -1);
  } catch (error) {
    if (!(error instanceof YangError || error instanceof UsageError)) throw error;
    members = `"@xml":${JSON.stringify(xml)}`;
  }
  return `{"ietf-restconf:notification":{"eventTime":${JSON.stringify(eventTime)},${members}}}`;
}
