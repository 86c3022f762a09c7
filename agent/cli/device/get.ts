import type { Datastore } from '../../../client/index.js';
import { convertFile } from '../../../yang/document/convert-file.js';
import type { DataFormat } from '../../../yang/document/kinds.js';
import { UsageError } from '../exit-status.js';
import { print, terminalSafe } from '../output.js';
import { checkPath, checkXpath } from './check-selection.js';
import { DeviceModules, type ModuleOptions } from './device-modules.js';
import { type LoginOptions, withSession } from './login.js';
import { pathFilter, xpathFilter } from './path-filter.js';
import { withProgress } from './progress.js';
import { replyFile } from './reply-file.js';

export interface GetOptions extends LoginOptions, ModuleOptions {
  readonly datastore: Datastore;
  readonly state?: boolean;
  readonly xpath?: string;
  readonly format: DataFormat;
}

export async function get(path: string | undefined, options: GetOptions): Promise<void> {
  const { xpath, datastore: source } = options;
  if (path !== undefined && xpath !== undefined)
    throw new UsageError('give a path or --xpath, not both');
  await withSession(options, async (session) => {
    const modules = new DeviceModules(session, options);
    const selection = path ?? xpath;
    const toFilter = path === undefined ? xpathFilter : pathFilter;
    const filter =
      selection === undefined ? undefined : toFilter(selection, await modules.namespaces());
    if (path !== undefined)
      await checkPath(path, options.state ? 'state' : 'configuration', modules);
    const request = options.state ? session.get({ filter }) : session.getConfig({ source, filter });
    const data = await withProgress('Reading', request);
    if (data === '' && selection !== undefined) {
      if (xpath !== undefined) await checkXpath(xpath, modules);
      console.error(terminalSafe(`There is nothing at ${selection}.`));
    }
    if (options.format === 'xml') return print(indented(replyFile(data).text));
    const schema = await withProgress('Downloading modules', modules.schemaFor(data));
    await print(convertFile(schema, replyFile(data), { type: 'state', to: options.format }));
  });
}

/** The client's XML has only tags and text. An element without children stays as it is. */
function* indented(xml: string): Generator<string, void> {
  const token = /<[^/][^<]*<\/[^>]*>|<[^<]*/g;
  let [depth, piece] = [0, ''];
  for (const [text] of xml.matchAll(token)) {
    const isEnd = text.startsWith('</');
    if (isEnd) depth--;
    piece += `${'  '.repeat(depth)}${text.trimEnd()}\n`;
    if (!isEnd && !text.includes('</')) depth++;
    if (piece.length < 65_536) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}
