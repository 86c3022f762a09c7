import { DEFAULT_ANNOTATION, INSERT, KEY, OPERATION, VALUE } from '../codec/annotations.js';
import { DEFAULT_ATTRIBUTE_NAMESPACE, NETCONF_NAMESPACE, YANG_NAMESPACE } from './namespaces.js';

/** The XML form of each annotation that no module defines. */
export const PROTOCOL_ATTRIBUTES: ReadonlyMap<string, { namespace: string; prefix: string }> =
  new Map([
    [DEFAULT_ANNOTATION, { namespace: DEFAULT_ATTRIBUTE_NAMESPACE, prefix: 'wd' }],
    [OPERATION, { namespace: NETCONF_NAMESPACE, prefix: 'nc' }],
    [INSERT, { namespace: YANG_NAMESPACE, prefix: 'yang' }],
    [KEY, { namespace: YANG_NAMESPACE, prefix: 'yang' }],
    [VALUE, { namespace: YANG_NAMESPACE, prefix: 'yang' }],
  ]);
