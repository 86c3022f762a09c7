// TypeScript lets a function return more members than its type has, so a misspelt leaf passes. It
// can be found only in the type that is inferred for the handlers, which takes a call.
import type { Handlers } from './adapter.js';
import { checkHandlers } from './checks.js';
import type { ModelShape, UntypedModel } from './model.js';

type NamesIn<T> = T extends unknown ? keyof T : never;
type MemberOf<T, Name> = T extends unknown ? T[Name & keyof T] : never;
type ResultOf<F> = F extends (...args: never[]) => infer Result ? Awaited<Result> : never;
type ItemOf<T> = T extends Iterable<infer Item> ? Item : T;

/** What a handler reports, also through the methods of a lazy list. */
type Reported<T> =
  T extends Iterable<infer Entry>
    ? Entry
    : [ResultOf<MemberOf<T, 'get' | 'slice'>>] extends [never]
      ? T
      : ItemOf<ResultOf<MemberOf<T, 'get' | 'slice'>>>;

/** The paths of the members that `Actual` has and `Known` lacks. `any` and anydata have none. */
type Strays<Actual, Known, Path extends string> = unknown extends Actual | Known
  ? never
  : string extends NamesIn<Known>
    ? never
    : [NamesIn<Known>] extends [never]
      ? never
      : StraysIn<Extract<Actual, object>, Known, Path>;

type StraysIn<Actual, Known, Path extends string> = Actual extends unknown
  ? {
      [Name in keyof Actual & string]: Name extends NamesIn<Known>
        ? Strays<ItemOf<Actual[Name]>, ItemOf<MemberOf<Known, Name>>, `${Path}/${Name}`>
        : string extends Name
          ? never
          : Name extends `@${string}`
            ? never
            : `${Path}/${Name}`;
    }[keyof Actual & string]
  : never;

type StraysOf<Section, Known> = Section extends object
  ? {
      [P in keyof Section & string]: P extends keyof Known
        ? Strays<Reported<ResultOf<Section[P]>>, Known[P], P>
        : P;
    }[keyof Section & string]
  : never;

type Outputs<Operations> = { [P in keyof Operations]: MemberOf<Operations[P], 'output'> };

type UnknownIn<H, M extends ModelShape> =
  | StraysOf<MemberOf<H, 'state'>, M['state']>
  | StraysOf<MemberOf<H, 'operations'>, Outputs<M['operations']>>;

type Without<Unknown> = [Unknown] extends [never] ? unknown : { 'not in the model': Unknown };

/**
 * For `start` to return: `start: () => defineHandlers({ ... })`. The compiler then refuses state and
 * output with a member that the model does not have, and names its path.
 */
export function defineHandlers<
  M extends ModelShape = UntypedModel,
  H extends Handlers<M> = Handlers<M>,
>(handlers: H & NoInfer<Without<UnknownIn<H, M>>>): Handlers<M> {
  checkHandlers(handlers, 'defineHandlers: the handlers');
  return handlers;
}
