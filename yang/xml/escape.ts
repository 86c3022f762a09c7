/* eslint-disable no-control-regex -- XML 1.0 2.2 cannot express these characters at all. */
const IN_TEXT = /[&<>\r\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/;
const ALL_IN_TEXT = new RegExp(IN_TEXT, 'g');
const ALL_IN_ATTRIBUTE = /[&<>"\x00-\x1f\ufffe\uffff]/g;

const REFERENCES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  // A parser would turn these into a line feed or a space (XML 1.0 2.11, 3.3.3).
  '\r': '&#13;',
  '\n': '&#10;',
  '\t': '&#9;',
};

const referenceTo = (character: string) => REFERENCES[character] ?? '\ufffd';

export function escapeText(text: string): string {
  return IN_TEXT.test(text) ? text.replace(ALL_IN_TEXT, referenceTo) : text;
}

/** ` name="value"`, with its leading space. */
export function formatAttribute(name: string, value: string): string {
  return ` ${name}="${value.replace(ALL_IN_ATTRIBUTE, referenceTo)}"`;
}

export function formatDeclaration(prefix: string, namespace: string): string {
  return formatAttribute(prefix === '' ? 'xmlns' : `xmlns:${prefix}`, namespace);
}
