// re2js takes longer to load than a small module takes to check, and few values need it. `require`
// is the one way to load it late yet synchronously that both Node and bundlers understand, so this
// file ships as it is, under the name "#load-re2js".
/* global exports, require */
// eslint-disable-next-line @typescript-eslint/no-require-imports
exports.loadRe2js = () => require('re2js');
