// `yangway/yang/modules`. The build makes its code from the files in yang/modules.

/** By name, every module that yangway ships: for the `imports` of `compileModel`, or to compile. */
export declare const shippedModules: Readonly<
  Record<string, { readonly file: string; readonly text: string }>
>;
