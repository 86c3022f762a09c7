export * from '../../datastore/store/secret-file.js';
