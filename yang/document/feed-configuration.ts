import type { BranchBuilder } from '../codec/branch-builder.js';
import type { Work } from '../work.js';
import { NETCONF_NAMESPACE } from '../xml/namespaces.js';
import { DATA_ENVELOPES, feedFile, firstName } from './envelopes.js';
import { feed, feedWrapped } from './feed.js';
import type { SourceFile } from './source-file.js';

/** `feedFile` for a configuration. Its usual forms, `<config>` and bare JSON, are read in slices. */
export function* feedConfiguration(source: SourceFile, builder: BranchBuilder): Work<void> {
  const { text, encoding, origin } = source;
  builder.decoding.readFrom(origin);
  const { name, qualifier } = firstName(source);
  if (encoding === 'json' && !DATA_ENVELOPES.members.includes(`${qualifier}:${name}`)) {
    yield* feed(text, encoding, builder);
  } else if (
    name === 'config' &&
    qualifier === NETCONF_NAMESPACE &&
    text.trimEnd().endsWith('config>')
  ) {
    yield* feedWrapped(
      text,
      encoding,
      { name, module: 'ietf-netconf', namespace: qualifier },
      builder,
    );
  } else {
    feedFile(text, encoding, DATA_ENVELOPES, builder);
  }
}
