// The forms of argument in RFC 7950 14. Ranges, paths and expressions are read by the compiler.
import { wordsOf } from './statement.js';

export interface ArgumentForm {
  /** Completes "expected ...". */
  readonly expected: string;
  readonly accepts: (argument: string) => boolean;
  readonly words?: readonly string[];
}

const NAME = /^[A-Za-z_][\w.-]*$/;
const PREFIXED_NAME = /^(?:[A-Za-z_][\w.-]*:)?[A-Za-z_][\w.-]*$/;

export const isReference = (text: string): boolean => PREFIXED_NAME.test(text);

const isDescendantId = (text: string) => text.split('/').every((step) => isReference(step.trim()));

export const oneOf = (...words: string[]): ArgumentForm => ({
  expected: words.map((word) => `"${word}"`).join(' or '),
  accepts: (argument) => words.includes(argument),
  words,
});

export const integer = (min: number, max: number): ArgumentForm => ({
  expected: `an integer from ${min} to ${max}`,
  accepts: (text) => /^-?(0|[1-9]\d*)$/.test(text) && Number(text) >= min && Number(text) <= max,
});

export const TEXT: ArgumentForm = { expected: 'a string', accepts: () => true };

export const BOOLEAN = oneOf('true', 'false');

export const IDENTIFIER: ArgumentForm = {
  expected:
    'a name that starts with a letter or "_" and has only letters, digits, "_", "-" and "."',
  accepts: (text) => NAME.test(text),
};

export const REFERENCE: ArgumentForm = {
  expected: 'a name, with or without a prefix',
  accepts: isReference,
};

export const DATE: ArgumentForm = {
  expected: 'a date that exists, as YYYY-MM-DD',
  accepts: (text) => /^\d{4}-\d\d-\d\d$/.test(text) && isCalendarDate(text),
};

export const URI: ArgumentForm = {
  expected: 'a URI, such as "urn:example:name"',
  accepts: (text) => /^\S+$/.test(text),
};

export const COUNT: ArgumentForm = {
  expected: 'a non-negative integer',
  accepts: (text) => /^(0|[1-9]\d*)$/.test(text),
};

export const MAXIMUM: ArgumentForm = {
  expected: 'a positive integer or "unbounded"',
  accepts: (text) => /^(unbounded|[1-9]\d*)$/.test(text),
  words: ['unbounded'],
};

export const ENUM_NAME: ArgumentForm = {
  expected: 'a name that is not empty and has no white space at either end',
  accepts: (text) => text !== '' && text === text.trim(),
};

export const KEYS: ArgumentForm = {
  expected: 'leaf names separated by spaces',
  accepts: (text) => wordsOf(text).every(isReference),
};

export const ABSOLUTE_ID: ArgumentForm = {
  expected: 'an absolute path of node names, such as "/p:a/p:b"',
  accepts: (text) => text.trim().startsWith('/') && isDescendantId(text.trim().slice(1)),
};

export const DESCENDANT_ID: ArgumentForm = {
  expected: 'a relative path of node names, such as "a/b"',
  accepts: isDescendantId,
};

export const DESCENDANT_IDS: ArgumentForm = {
  expected: 'relative paths separated by spaces, such as "a b/c"',
  accepts: (text) => wordsOf(text).every(isDescendantId),
};

function isCalendarDate(text: string): boolean {
  return new Date(text).getUTCDate() === Number(text.slice(-2));
}
