// `yangway/yang` in Node, where modules can also come from files.
export * from './index.js';
export { loadModel, type LoadModelOptions } from './files/load-model.js';
