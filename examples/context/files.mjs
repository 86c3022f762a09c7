import { existsSync, readdirSync, statSync } from 'node:fs';

export default {
  name: 'files',
  config: [],
  start: () => ({
    state: {
      '/disk:folder/file': ({ keys: [folder], entry }) =>
        (existsSync(folder) ? readdirSync(folder) : [])
          .filter((name) => !entry || name === entry[0])
          .map((name) => ({ name, size: String(statSync(`${folder}/${name}`).size) })),
    },
  }),
};
