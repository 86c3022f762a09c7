// RFC 6022 3.1.
import { YangError } from '../../../yang/error.js';
import { escapeText } from '../../../yang/xml/escape.js';
import { MONITORING_NAMESPACE, schemaTextsOf, YANG_FORMAT } from '../monitoring.js';
import { type Handlers, parameter, refuseParameter } from './call.js';

export const GET_SCHEMA = {
  'get-schema'({ services, input }) {
    const identifier = parameter<string>(input, 'identifier')?.trim();
    const version = parameter<string>(input, 'version')?.trim();
    if ((parameter(input, 'format') ?? YANG_FORMAT) !== YANG_FORMAT) {
      refuseParameter('format', 'Schemas are offered in the format "yang" alone.');
    }
    const named = schemaTextsOf(services.schema).filter(({ name }) => name === identifier);
    if (named.length === 0) refuseParameter('identifier', `There is no schema "${identifier}".`);

    const versions = named.map(({ revision = '' }) => `"${revision}"`).join(', ');
    // An empty version names a schema without a revision; yangcli also sends it for "any".
    const exact = named.filter(({ revision = '' }) => revision === version);
    const [found, other] = exact.length > 0 || version ? exact : named;
    if (!found) refuseParameter('version', `"${identifier}" is here only in version ${versions}.`);
    if (other) {
      const message = `"${identifier}" needs a version, one of ${versions}.`;
      throw new YangError({ tag: 'operation-failed', appTag: 'data-not-unique', message });
    }
    return { content: [`<data xmlns="${MONITORING_NAMESPACE}">${escapeText(found.text)}</data>`] };
  },
} satisfies Handlers;
