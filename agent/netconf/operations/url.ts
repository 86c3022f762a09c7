// RFC 6241 8.8: a file in place of a configuration or a datastore.
import type { Rights } from '../../../datastore/access/rights.js';
import type { WritableDatastore } from '../../../datastore/names.js';
import { inSlices } from '../../../datastore/pacing/slices.js';
import { MAX_YAML_IN_AGENT } from '../../../yang/codec/limits.js';
import { Branch } from '../../../yang/data/tree.js';
import { feedConfiguration } from '../../../yang/document/feed-configuration.js';
import { encodeBranch } from '../../../yang/document/resource.js';
import { sourceFileOf } from '../../../yang/document/source-file.js';
import { YangError } from '../../../yang/error.js';
import type { ParametersSchema } from '../../../yang/schema/schema.js';
import { NETCONF_NAMESPACE } from '../../../yang/xml/namespaces.js';
import type { UrlFolder } from '../../storage/url-folder.js';
import { type Call, refuseParameter } from './call.js';

const CONFIG = { name: 'config', module: 'ietf-netconf', namespace: NETCONF_NAMESPACE };
/** The bytes, and their text at up to two bytes a character. */
const COPIES_OF_A_FILE = 3;

/** Puts the file in the payload, as if it had come as `<config>`. It may be copied to `target`. */
export async function loadUrl(call: Call, url: string, target?: string): Promise<void> {
  const { services, payload, meter } = call;
  const folder = folderFor(call);
  if (target !== undefined && folder.pathOf(url) === folder.pathOf(target)) {
    refuseParameter('url', 'The source and the target are the same file.');
  }
  const bytes = await folder.read(url, (size) => {
    const most = services.limits['message-bytes'];
    if (size <= most) return meter.charge(size * COPIES_OF_A_FILE);
    const message = `The file has more than ${most} bytes, the limit "message-bytes".`;
    throw new YangError({ tag: 'too-big', message });
  });
  try {
    const builder = payload.builderFor(operationOf(call));
    await inSlices(feedConfiguration(sourceFileOf(bytes, url, MAX_YAML_IN_AGENT), builder));
    builder.decoding.throwIfFailed();
  } catch (error) {
    if (!(error instanceof YangError)) throw error;
    // It is the file that is malformed, and not the message.
    const [first, ...others] = rightsOf(call).conceal(error).diagnostics;
    const tag = first.tag === 'malformed-message' ? 'invalid-value' : first.tag;
    throw new YangError(
      { ...first, tag, layer: 'application', message: `In ${url}: ${first.message}` },
      others,
    );
  }
}

/** As JSON if the name says so. Of a datastore it saves what the user may read (RFC 8341 3.2.6). */
export async function saveUrl(call: Call, url: string, source: Branch | WritableDatastore) {
  const { services, session, meter } = call;
  const folder = folderFor(call);
  const root =
    source instanceof Branch
      ? source
      : await services.reader.read(session.identity, { datastore: source, meter });
  const form = /\.json$/i.test(url)
    ? ({ encoding: 'json' } as const)
    : ({ encoding: 'xml', wrapper: CONFIG } as const);
  await folder.write(url, encodeBranch(services.schema, root, { ...form, pretty: true }));
  services.log.info({ user: session.identity.user, url }, 'configuration saved to a file');
}

export async function deleteUrl(call: Call, url: string): Promise<void> {
  await folderFor(call).delete(url);
  call.services.log.info({ user: call.session.identity.user, url }, 'configuration file deleted');
}

const operationOf = ({ input }: Call) => (input.schema as ParametersSchema).parent;

const rightsOf = ({ services, session }: Call): Rights =>
  services.access.rightsOf(session.identity, services.datastores.snapshot('running'));

/** No rule covers the files, which hold what others saved and will load. So few may use them. */
function folderFor(call: Call): UrlFolder {
  const rights = rightsOf(call);
  const { name } = operationOf(call);
  const mayDoAll = (['read', 'create', 'update', 'delete'] as const).every((each) =>
    rights.root?.permitsAll(each),
  );
  if (!rights.isGranted(`ietf-netconf:${name}`) && !mayDoAll) {
    const message = `The user "${call.session.identity.user}" may not use a URL. That takes every right to the data, or a rule that permits "${name}" by its name.`;
    throw new YangError({ tag: 'access-denied', layer: 'protocol', message });
  }
  return call.services.urlFolder ?? refuseParameter('url', 'The agent has no --url-dir.');
}
