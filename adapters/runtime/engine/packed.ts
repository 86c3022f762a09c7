/** What can be large crosses as text, which the real-time process only has to copy. */
export type Packed<T> = string & { readonly unpacked?: T };

export const pack = <T>(value: T): Packed<T> => JSON.stringify(value);
export const unpack = <T>(text: Packed<T>): T => JSON.parse(text) as T;
