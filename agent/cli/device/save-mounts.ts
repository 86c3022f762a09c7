// RFC 8528 3.3: a server's state says what it mounts, and so is what `--ext-data` takes.
import { rmSync, writeFileSync } from 'node:fs';
import { YangError } from '../../../yang/error.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { formatXmlContent, parseXml, type XmlElement } from '../../../yang/xml/element.js';
import { warn } from '../load-modules.js';

const LIBRARY = 'urn:ietf:params:xml:ns:yang:ietf-yang-library';
const SCHEMA_MOUNT = 'urn:ietf:params:xml:ns:yang:ietf-yang-schema-mount';
/** For a mount point that has no instance, and so no library, on the server. */
const EMPTY_LIBRARY = `<yang-library xmlns="${LIBRARY}"><module-set><name>none</name></module-set></yang-library>`;

/** Gives what `load` makes of `file`, or undefined and no file if nothing can be mounted. */
export function saveMounts(state: string, file: string, load: () => Schema): Schema | undefined {
  if (!state.includes(SCHEMA_MOUNT)) return undefined;
  const tops = parseXml(`<data>${state}</data>`).children.filter(
    ({ namespace }) => namespace !== LIBRARY,
  );
  const mounts = tops.find(({ namespace }) => namespace === SCHEMA_MOUNT);
  if (!mounts?.children.some(({ name }) => name === 'mount-point')) return undefined;
  const text = formatXmlContent(tops.flatMap(describing));
  let failure = '';
  for (const more of ['', EMPTY_LIBRARY]) {
    writeFileSync(file, `${text}${more}\n`, { mode: 0o600 });
    try {
      return load();
    } catch (error) {
      if (!(error instanceof YangError)) throw error;
      failure = error.message;
    }
  }
  rmSync(file);
  warn(`The server's mounted schemas are left out. ${failure}`);
  return undefined;
}

/** The libraries and mounts in an element, with the leaves on the way, among which are the keys. */
function describing(element: XmlElement): XmlElement[] {
  if (element.namespace === LIBRARY || element.namespace === SCHEMA_MOUNT) return [element];
  const inner = element.children.flatMap(describing);
  if (inner.length === 0) return [];
  const leaves = element.children.filter(({ children }) => children.length === 0);
  return [{ ...element, content: [...leaves, ...inner] }];
}
