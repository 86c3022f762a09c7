// RFC 6241 8.1.
import { BASE_1_0, BASE_1_1, type Framing } from '../../client/framing.js';
import { YangError } from '../../yang/error.js';
import { elementSink } from '../../yang/xml/element.js';
import { escapeText } from '../../yang/xml/escape.js';
import { NETCONF_NAMESPACE } from '../../yang/xml/namespaces.js';
import { IGNORE, type XmlSink, type XmlTag } from '../../yang/xml/sink.js';

const PRIVATE_CANDIDATE_CAPABILITY = 'urn:ietf:params:netconf:capability:private-candidate:1.0';

export function formatHello(capabilities: readonly string[], sessionId: number): string {
  const list = capabilities.map((uri) => `<capability>${escapeText(uri)}</capability>\n`).join('');
  return (
    `<?xml version="1.0" encoding="UTF-8"?>\n<hello xmlns="${NETCONF_NAMESPACE}">\n` +
    `<capabilities>\n${list}</capabilities>\n<session-id>${sessionId}</session-id>\n</hello>`
  );
}

/** Reads a client's hello. Some clients, in their profiles for some vendors, give it no namespace. */
export class ClientHello implements XmlSink {
  /** draft-ietf-netconf-privcand: it holds for the whole session. */
  wantsPrivateCandidate = false;
  private readonly versions = new Set<string>();

  open(tag: XmlTag): XmlSink {
    if (!isNamed(tag, 'hello')) refuse(`The first message must be <hello>, not <${tag.name}>.`);
    return { open: (child) => this.openChild(child) };
  }

  /** That of the highest version in common. Call it when the message has ended. */
  get framing(): Framing {
    if (this.versions.has(BASE_1_1)) return 'chunked';
    if (this.versions.has(BASE_1_0)) return 'end-of-message';
    return refuse(`The hello must have the capability ${BASE_1_1} or ${BASE_1_0}.`);
  }

  private openChild(tag: XmlTag): XmlSink {
    if (isNamed(tag, 'session-id')) refuse("A client's hello must not have a <session-id>.");
    if (!isNamed(tag, 'capabilities')) return IGNORE;
    return {
      open: (child) =>
        isNamed(child, 'capability') ? elementSink(child, ({ text }) => this.note(text)) : IGNORE,
    };
  }

  private note(capability: string): void {
    const [uri] = capability.trim().split('?');
    if (uri === BASE_1_0 || uri === BASE_1_1) this.versions.add(uri);
    if (uri === PRIVATE_CANDIDATE_CAPABILITY) this.wantsPrivateCandidate = true;
  }
}

const isNamed = ({ name, namespace }: XmlTag, expected: string) =>
  name === expected && (namespace === NETCONF_NAMESPACE || namespace === '');

function refuse(message: string): never {
  throw new YangError({ tag: 'malformed-message', layer: 'rpc', message });
}
