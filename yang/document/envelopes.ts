// What people's files have around the data: they are often a saved request or reply.
import type { BranchBuilder } from '../codec/branch-builder.js';
import type { Encoding, Place } from '../codec/decoding.js';
import type { JsonCursor } from '../json/cursor.js';
import { readObject } from '../json/decode.js';
import { JsonText } from '../json/text-cursor.js';
import { closestName, didYouMean } from '../suggest.js';
import { DataSink } from '../xml/data-sink.js';
import { elementSink, type XmlElement } from '../xml/element.js';
import {
  NETCONF_NAMESPACE,
  NOTIFICATION_NAMESPACE,
  RESTCONF_NAMESPACE,
  YANG_NAMESPACE,
} from '../xml/namespaces.js';
import { readXml } from '../xml/reader.js';
import { IGNORE, type XmlSink, type XmlTag } from '../xml/sink.js';
import type { SourceFile } from './source-file.js';

export interface Envelopes {
  /** The elements to look inside, in a protocol's namespace or in none. */
  readonly elements: readonly string[];
  /** Likewise, the top-level JSON members. */
  readonly members: readonly string[];
  /** What stands beside the data in an envelope. */
  readonly fields: readonly string[];
  /** If given, XML with no data must have one of these elements, to show that it is meant so. */
  readonly holders?: readonly string[];
}

/** RFC 9195: a header that describes the data, beside the data. */
const INSTANCE_DATA = {
  member: 'ietf-yang-instance-data:instance-data-set',
  namespace: 'urn:ietf:params:xml:ns:yang:ietf-yang-instance-data',
  header: [
    'name',
    'format-version',
    'includes-defaults',
    'content-schema',
    'description',
    'contact',
    'organization',
    'datastore',
    'revision',
    'timestamp',
  ],
};

export const DATA_ENVELOPES: Envelopes = {
  elements: ['config', 'data', 'rpc-reply'],
  members: ['ietf-restconf:data', 'ietf-netconf:data', 'ietf-netconf:config', INSTANCE_DATA.member],
  fields: [],
  holders: ['config', 'data'],
};

export const EDIT_ENVELOPES: Envelopes = {
  elements: ['rpc', 'edit-config', 'edit-data', ...DATA_ENVELOPES.elements],
  members: DATA_ENVELOPES.members,
  fields: ['target', 'datastore', 'default-operation', 'test-option', 'error-option'],
  holders: DATA_ENVELOPES.holders,
};

export const RPC_ENVELOPES: Envelopes = { elements: ['rpc', 'action'], members: [], fields: [] };

export const REPLY_ENVELOPES: Envelopes = { elements: ['rpc-reply'], members: [], fields: ['ok'] };

export const NOTIFICATION_ENVELOPES: Envelopes = {
  elements: ['notification'],
  members: ['ietf-restconf:notification', 'ietf-notification:notification'],
  fields: ['eventTime'],
};

export const NO_ENVELOPES: Envelopes = { elements: [], members: [], fields: [] };

const PROTOCOL_NAMESPACES = [
  '',
  NETCONF_NAMESPACE,
  NOTIFICATION_NAMESPACE,
  RESTCONF_NAMESPACE,
  YANG_NAMESPACE,
  'urn:ietf:params:xml:ns:yang:ietf-netconf-nmda',
  // What ConfD and NSO save.
  'http://tail-f.com/ns/config/1.0',
];

/** Decodes a file's data into `builder`. Gives the fields of its XML envelopes, by name. */
export function feedFile(
  text: string,
  encoding: Encoding,
  envelopes: Envelopes,
  builder: BranchBuilder,
): ReadonlyMap<string, XmlElement> {
  const { options } = builder.decoding;
  const fields = new Map<string, XmlElement>();
  if (encoding === 'json') {
    JsonText.read(text, (cursor) => readJsonFile(cursor, envelopes, builder), options);
    return fields;
  }
  const data = new DataSink(builder);
  const isProtocol = (tag: XmlTag) => PROTOCOL_NAMESPACES.includes(tag.namespace);
  const { elements, holders } = envelopes;
  let hasContent = false;
  const instanceData: XmlSink = {
    open(tag) {
      if (tag.namespace !== INSTANCE_DATA.namespace) return IGNORE;
      if (!isContentData(tag.name, tag, builder)) return IGNORE;
      hasContent = true;
      return { open: (child) => data.open(child), text: (content) => data.text(content) };
    },
  };
  const sinkWithin = (envelope?: string): XmlSink => ({
    open(tag) {
      const isTop = envelope === undefined;
      if (isTop && holders && tag.namespace === INSTANCE_DATA.namespace) return instanceData;
      if (isTop && tag.name === 'hello' && isProtocol(tag)) return IGNORE;
      if (holders && envelope === 'rpc-reply' && tag.name === 'ok' && isProtocol(tag))
        return IGNORE;
      const isFrame = isProtocol(tag) && [...elements, ...envelopes.fields].includes(tag.name);
      hasContent ||= !isFrame || holders?.includes(tag.name) === true;
      if (!isProtocol(tag)) return data.open(tag);
      if (elements.includes(tag.name)) return sinkWithin(tag.name);
      if (tag.name === 'rpc-error') return elementSink(tag, (error) => refuseReply(builder, error));
      if (isTop || !envelopes.fields.includes(tag.name)) return data.open(tag);
      return elementSink(tag, (field) => fields.set(field.name, field));
    },
    text: (content) => data.text(content),
  });
  readXml(text, sinkWithin(), { ...options, fragment: true });
  if (holders && !hasContent) reportNoData(builder);
  return fields;
}

function reportNoData(builder: BranchBuilder): void {
  const message = 'The document holds no data. Empty data is written {} or <config/>.';
  builder.report({ tag: 'missing-element', message }, { line: 1, column: 1 });
}

/** Other modules may add to the header, but a name of its own that is unknown is a slip. */
function isContentData(name: string, place: Place, builder: BranchBuilder): boolean {
  if (name === 'content-data') return true;
  if (!INSTANCE_DATA.header.includes(name) && !/[:@]/.test(name)) {
    const advice = didYouMean(closestName(name, [...INSTANCE_DATA.header, 'content-data']));
    const message = `There is no node "${name}" in "instance-data-set".${advice}`;
    builder.report({ tag: 'unknown-element', message, info: { badElement: name } }, place);
  }
  return false;
}

function readInstanceData(cursor: JsonCursor, builder: BranchBuilder): void {
  let hasContent = false;
  if (cursor.kind() !== 'object') cursor.skip();
  else {
    cursor.members((name, place) => {
      const local = name.replace('ietf-yang-instance-data:', '');
      if (!isContentData(local, place, builder)) return cursor.skip();
      hasContent = true;
      readObject(cursor, builder, { isTop: true });
    });
  }
  if (!hasContent) reportNoData(builder);
}

function refuseReply(builder: BranchBuilder, error: XmlElement): void {
  const field = (name: string) => error.children.find((child) => child.name === name)?.text.trim();
  const cause = field('error-message') ?? field('error-tag') ?? 'no cause is given';
  const message = `The reply holds an error in place of data: ${cause}`;
  builder.report({ tag: 'unknown-element', message, info: { badElement: error.name } }, error);
}

function readJsonFile(cursor: JsonCursor, envelopes: Envelopes, builder: BranchBuilder): void {
  const first = firstMemberName(cursor);
  if (first === undefined || !envelopes.members.includes(first)) {
    return readObject(cursor, builder, { isTop: true });
  }
  cursor.members((name, place) => {
    const isTop = builder.schema.kind === 'root';
    if (name === first && name === INSTANCE_DATA.member) return readInstanceData(cursor, builder);
    if (name === first) return readObject(cursor, builder, { isTop, ignored: envelopes.fields });
    const message = `"${name}" stands beside "${first}": move it inside.`;
    builder.report({ tag: 'unknown-element', message, info: { badElement: name } }, place);
    cursor.skip();
  });
}

/** Ends a reading that has seen enough. */
class Found extends Error {
  constructor(
    readonly localName: string,
    readonly qualifier = '',
  ) {
    super();
  }
}

function search(read: () => void): Found | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    if (error instanceof Found) return error;
    throw error;
  }
}

function findFirstMember(cursor: JsonCursor): void {
  if (cursor.kind() !== 'object') return cursor.skip();
  cursor.members((name) => {
    const colon = name.indexOf(':');
    throw new Found(name.slice(colon + 1), name.slice(0, Math.max(colon, 0)));
  });
}

function firstMemberName(cursor: JsonCursor): string | undefined {
  const found = search(() => findFirstMember(cursor.fork()));
  return found && `${found.qualifier}:${found.localName}`;
}

/** The name of a file's first element or member, and its namespace or module. */
export function firstName({ text, encoding, file, origin }: SourceFile) {
  const open = ({ name, namespace }: XmlTag) => {
    throw new Found(name, namespace);
  };
  const found = search(() =>
    encoding === 'xml'
      ? readXml(text, { open }, { file, origin, fragment: true })
      : JsonText.read(text, findFirstMember, { file, origin }),
  );
  return { encoding, name: found?.localName ?? '', qualifier: found?.qualifier ?? '' };
}
