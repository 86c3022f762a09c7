// Reading is synchronous, and XML and JSON must not pay for loading a YAML parser. Only `require`
// gives both, in Node and through a bundler. The build leaves this file as it is: see "imports" in
// package.json.
exports.loadYaml = () => require('yaml');
