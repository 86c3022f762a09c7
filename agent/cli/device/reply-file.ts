import type { SourceFile } from '../../../yang/document/source-file.js';
import { NETCONF_NAMESPACE } from '../../../yang/xml/namespaces.js';

/** What a reply's `<data>` held, as a document. */
export function replyFile(data: string): SourceFile {
  return {
    text: `<data xmlns="${NETCONF_NAMESPACE}">${data}</data>`,
    encoding: 'xml',
    file: '<reply>',
  };
}
