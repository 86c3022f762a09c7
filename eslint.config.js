import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

const forbid = (...patterns) => ({ 'no-restricted-imports': ['error', { patterns }] });

const layers = (...names) => ({
  regex: `^(\\.\\./)+(${[...names, 'test', 'bench'].join('|')})/`,
  message: 'Imports point one way: agent → adapters → datastore → yang.',
});

const aboveYang = layers('agent', 'adapters', 'datastore');
const nodeBuiltins = { regex: '^node:', message: 'yang/ also runs in a browser.' };

export default defineConfig(
  { ignores: ['dist', 'test/**/fixtures'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ['{yang,datastore,adapters,agent,bench}/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { eqeqeq: 'error' },
  },
  { files: ['**/*.js'], languageOptions: { globals: { console: 'readonly' } } },
  { files: ['test/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  { files: ['agent/**'], rules: forbid(layers()) },
  { files: ['adapters/**'], rules: forbid(layers('agent')) },
  { files: ['datastore/**'], rules: forbid(layers('agent', 'adapters')) },
  { files: ['yang/files/**'], rules: forbid(aboveYang) },
  {
    files: ['yang/**'],
    ignores: ['yang/files/**'],
    rules: {
      ...forbid(aboveYang, nodeBuiltins),
      'no-restricted-globals': ['error', 'Buffer', 'process', 'setImmediate'],
    },
  },
);
