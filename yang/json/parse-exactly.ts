/** Only a number with many digits or an exponent can be beyond a float. */
const MAY_ROUND = /[:,[]\s*-?(?:[\d.]{16}|[\d.]+[eE])/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

const significantDigits = (number: string) =>
  /[1-9](?:\d*[1-9])?/.exec(number.replace(/[eE].*|\./g, ''))?.[0];

const isRounded = (number: string) =>
  significantDigits(number) !== significantDigits(String(Number(number)));

/** A number that a float would round becomes a string, like one of 64 bits in RFC 7951 6.1. */
export function parseExactly(json: string): unknown {
  const exact = (token: string) => (token[0] !== '"' && isRounded(token) ? `"${token}"` : token);
  return JSON.parse(MAY_ROUND.test(json) ? json.replace(STRING_OR_NUMBER, exact) : json);
}
