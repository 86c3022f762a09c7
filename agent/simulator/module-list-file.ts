// A device's hello or YANG library, saved in a file.
import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import { join } from 'node:path';
import {
  describedIn,
  isWellNamed,
  type ListedModule,
  type Outline,
} from '../../yang/document/listed-modules.js';
import { sourceFileOf } from '../../yang/document/source-file.js';
import { messageOf, YangError } from '../../yang/error.js';
import { readBytes } from '../../yang/files/read-text.js';
import { parseXml } from '../../yang/xml/element.js';

const LIST_START =
  /<([\w.-]+:)?(hello|yang-library|modules-state)[\s>]|ietf-yang-library:[\w-]+["']?\s*:/;

export const isDataFile = (path: string): boolean => /\.(xml|json|ya?ml)$/i.test(path);

/** Those that lie directly in a folder. */
export function moduleListsIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && isDataFile(entry.name))
    .map(({ name }) => join(folder, name))
    .filter((file) => LIST_START.test(startOf(file)))
    .sort();
}

/** It may be wrapped in a reply. Throws a YangError if it lists no module. */
export function readModuleList(file: string): ListedModule[] {
  const { text, encoding } = sourceFileOf(readBytes(file), file);
  const refusal = (message: string) =>
    new YangError({ tag: 'invalid-value', message, position: { file, line: 1, column: 1 } });
  let document: Outline;
  try {
    // A hello that was cut from a session ends in its delimiter (RFC 6242 4.3).
    document =
      encoding === 'xml'
        ? parseXml(text.replace(/]]>]]>\s*$/, '').trimStart())
        : outlineOfJson('', JSON.parse(text));
  } catch (error) {
    throw refusal(`This list of modules cannot be read: ${messageOf(error)}`);
  }
  const modules = describedIn(document).filter(isWellNamed);
  if (modules.length > 0) return modules;
  throw refusal('This file lists no module. Expected a hello, a yang-library or a modules-state.');
}

function outlineOfJson(member: string, value: unknown): Outline {
  const name = member.slice(member.indexOf(':') + 1);
  if (typeof value !== 'object' || value === null)
    return { name, text: String(value), children: [] };
  const children = Object.entries(value).flatMap(([key, each]) =>
    [each].flat().map((item) => outlineOfJson(key, item)),
  );
  return { name, text: '', children };
}

function startOf(file: string): string {
  const buffer = Buffer.alloc(1024);
  const descriptor = openSync(file, 'r');
  try {
    return buffer.toString('utf8', 0, readSync(descriptor, buffer));
  } finally {
    closeSync(descriptor);
  }
}
