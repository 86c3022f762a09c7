import type { SourcePosition } from './position.js';

/** A fault of a module that a lenient compilation has borne. */
export interface Relaxation {
  readonly kind:
    /** It is left out. */
    | 'module'
    /** A `must`, `when` or `pattern` that cannot be evaluated or met. */
    | 'constraint'
    /** A leafref that can have no target. */
    | 'reference'
    /** What an absent container demands. */
    | 'demand'
    /** A pattern that is read with `^` and `$` as anchors. */
    | 'anchor'
    /** Any other statement that is passed over or taken as it was meant. */
    | 'statement';
  readonly message: string;
  readonly position?: SourcePosition;
}
