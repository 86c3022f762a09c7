// The canonical forms that RFC 6991 and its successor state in prose, where no compiler sees them.
import { canonicalDateAndTime } from './date-and-time.js';
import { canonicalIpv4Prefix, canonicalIpv6Address, canonicalIpv6Prefix } from './ip-address.js';
import type { Rejection } from './rejection.js';

/** Takes a text that has passed the type's patterns. */
type CanonicalForm = (text: string) => string | Rejection;

const lowerCase: CanonicalForm = (text) => text.toLowerCase();

const lowerCaseDomain: CanonicalForm = (text) => text.replace(/@[^@]*$/, (at) => at.toLowerCase());

const CANONICAL_FORMS = new Map<string, CanonicalForm>([
  ['ietf-inet-types:ipv4-prefix', canonicalIpv4Prefix],
  ['ietf-inet-types:ipv6-prefix', canonicalIpv6Prefix],
  ['ietf-inet-types:ipv6-address', canonicalIpv6Address],
  ['ietf-inet-types:ipv6-address-and-prefix', canonicalIpv6Address],
  ['ietf-inet-types:domain-name', lowerCase],
  ['ietf-inet-types:email-address', lowerCaseDomain],
  ['ietf-yang-types:date-and-time', canonicalDateAndTime],
  ['ietf-yang-types:phys-address', lowerCase],
  ['ietf-yang-types:mac-address', lowerCase],
  ['ietf-yang-types:hex-string', lowerCase],
  ['ietf-yang-types:uuid', lowerCase],
  ['ietf-yang-types:language-tag', lowerCase],
]);

export function canonicalFormOf(typedefs: readonly string[]): CanonicalForm | undefined {
  return typedefs.map((typedef) => CANONICAL_FORMS.get(typedef)).find(Boolean);
}
