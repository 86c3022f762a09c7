// What a server sends. Envelopes are known by name alone: some devices give them no namespace.
import { elementSink, formatXmlContent, type XmlElement } from '../yang/xml/element.js';
import { NETCONF_NAMESPACE } from '../yang/xml/namespaces.js';
import { IGNORE, type XmlSink, type XmlTag } from '../yang/xml/sink.js';
import { RpcError, type RpcErrorDetail } from './errors.js';
import type { Notification } from './types.js';
import { XmlCopy } from './xml-copy.js';

export interface Hello {
  readonly sessionId: number;
  readonly capabilities: readonly string[];
}

const childOf = ({ children }: XmlElement, name: string) =>
  children.find((child) => child.name === name);

const textOf = (element: XmlElement, name: string) => childOf(element, name)?.text.trim();

/** RFC 6241 8.1. */
export function helloSink(tag: XmlTag, done: (hello: Hello) => void): XmlSink {
  return elementSink(tag, (hello) => {
    const sessionId = Number(textOf(hello, 'session-id'));
    if (!Number.isInteger(sessionId)) throw new Error('Its hello has no session-id.');
    const capabilities = childOf(hello, 'capabilities')?.children ?? [];
    done({ sessionId, capabilities: capabilities.map(({ text }) => text.trim()) });
  });
}

/** RFC 6241 4.2. With `onlyData`, the outcome is what `<data>` holds. */
export function replySink(
  reply: XmlTag,
  onlyData: boolean,
  done: (outcome: string | RpcError) => void,
  content?: XmlSink,
): XmlSink {
  const copy = new XmlCopy();
  const details: RpcErrorDetail[] = [];
  return {
    open(tag) {
      const isBase = tag.namespace === NETCONF_NAMESPACE || tag.namespace === '';
      if (isBase && tag.name === 'ok') return IGNORE;
      if (isBase && tag.name === 'rpc-error') {
        return elementSink(tag, (error) => details.push(readError(error)));
      }
      if (!onlyData) return content?.open(tag) ?? copy.element(tag, [reply]);
      return tag.name === 'data' ? (content ?? copy.content([reply, tag])) : IGNORE;
    },
    close() {
      const error = details.find(({ severity }) => severity !== 'warning');
      done(error ? new RpcError([error, ...details.filter((each) => each !== error)]) : copy.text);
    },
  };
}

function readError(error: XmlElement): RpcErrorDetail {
  const info = childOf(error, 'error-info');
  const path = childOf(error, 'error-path');
  return {
    type: textOf(error, 'error-type') ?? 'application',
    tag: textOf(error, 'error-tag') ?? 'operation-failed',
    severity: textOf(error, 'error-severity') ?? 'error',
    appTag: textOf(error, 'error-app-tag'),
    path: textOf(error, 'error-path'),
    pathNamespaces: path && namespacesIn(path),
    message: textOf(error, 'error-message'),
    info: info && formatXmlContent(info.content).trim(),
  };
}

function namespacesIn({ text, scope }: XmlElement): Record<string, string> {
  const prefixes = text.split(/[^\w.:-]+/).flatMap((name) => name.split(':').slice(0, -1));
  return Object.fromEntries(
    prefixes.flatMap((prefix) => {
      const namespace = scope.lookup(prefix);
      return namespace ? [[prefix, namespace]] : [];
    }),
  );
}

/** RFC 5277 4. */
export function notificationSink(envelope: XmlTag, done: (event: Notification) => void): XmlSink {
  const copy = new XmlCopy();
  let eventTime = '';
  let event: XmlTag | undefined;
  return {
    open(tag) {
      if (tag.name === 'eventTime')
        return elementSink(tag, ({ text }) => (eventTime = text.trim()));
      event ??= tag;
      return copy.element(tag, [envelope]);
    },
    close() {
      if (event) done({ eventTime, name: event.name, namespace: event.namespace, xml: copy.text });
    },
  };
}
