export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const NETCONF_NAMESPACE = 'urn:ietf:params:xml:ns:netconf:base:1.0';
export const NOTIFICATION_NAMESPACE = 'urn:ietf:params:xml:ns:netconf:notification:1.0';
export const RESTCONF_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-restconf';
/** RFC 7950 5.3.1: of `<action>`, `insert`, `key` and `value`. */
export const YANG_NAMESPACE = 'urn:ietf:params:xml:ns:yang:1';
/** RFC 6243 6: of the `default` attribute. */
export const DEFAULT_ATTRIBUTE_NAMESPACE = 'urn:ietf:params:xml:ns:netconf:default:1.0';

/** The prefixes in force at an element. The default namespace has the empty prefix. */
export class NamespaceScope {
  static readonly ROOT = new NamespaceScope(new Map([['xml', XML_NAMESPACE]]));
  readonly defaultNamespace: string;

  constructor(
    readonly declared: ReadonlyMap<string, string>,
    private readonly outer?: NamespaceScope,
  ) {
    this.defaultNamespace = declared.get('') ?? outer?.defaultNamespace ?? '';
  }

  lookup(prefix: string): string | undefined {
    if (prefix === '') return this.defaultNamespace;
    return this.declared.get(prefix) ?? this.outer?.lookup(prefix);
  }
}
