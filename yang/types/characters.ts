// RFC 7950 9.4: the characters that a string may hold.
const ILLEGAL = /[^\t\n\r -\u{10ffff}]|[\p{Surrogate}\p{Noncharacter_Code_Point}]/u;
const ALL_ILLEGAL = new RegExp(ILLEGAL, 'gu');

/** The first one, as in `U+001B`. */
export function illegalCharacterIn(text: string): string | undefined {
  const code = ILLEGAL.exec(text)?.[0].codePointAt(0);
  return code === undefined ? undefined : `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
}

/** For text that was stored unchecked and has to be shown all the same. */
export const withLegalCharacters = (text: string): string => text.replace(ALL_ILLEGAL, '\ufffd');
