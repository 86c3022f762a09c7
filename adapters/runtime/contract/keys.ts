// The keys of a path, as far as the model knows them. One that was generated without them does not.
import type { Keys } from './model.js';

interface KeysOfPath {
  /** Of the lists above the node. */
  readonly outer: Keys;
  readonly own: Keys;
}

type Known<M, P> = M extends { readonly keys: infer ByPath }
  ? P extends keyof ByPath
    ? Extract<ByPath[P], KeysOfPath>
    : { readonly outer: readonly []; readonly own: readonly [] }
  : KeysOfPath;

export type OuterKeys<M, P> = Known<M, P>['outer'];
export type OwnKeys<M, P> = Known<M, P>['own'];
export type KeysAt<M, P> = Joined<Known<M, P>>;

type Joined<K> = K extends KeysOfPath ? readonly [...K['outer'], ...K['own']] : never;

export type FirstKeys<All extends Keys> = All extends readonly [...infer Rest extends Keys, unknown]
  ? All | FirstKeys<readonly [...Rest]>
  : All;

/**
 * What a call must pass in place of `Given`. Only what is certainly wrong is refused: an array of
 * unknown length passes, and so does a `string` for an enumeration.
 */
export type KeyArguments<Given extends Keys, Wanted extends Keys> = number extends Given['length']
  ? Given
  : Lenient<Wanted, Given>;

type Lenient<Wanted extends Keys, Given extends Keys> = {
  readonly [I in keyof Wanted]: I extends keyof Given
    ? Wanted[I] extends Given[I]
      ? Given[I]
      : Wanted[I]
    : Wanted[I];
};
