import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point one way: each folder of lib/ names the folders that it may not import. */
const LAYERS = {
  source: ['patterns', 'hazards', 'project', 'emit', 'run', 'report'],
  patterns: ['hazards', 'project', 'emit', 'run', 'report'],
  hazards: ['project', 'emit', 'run', 'report'],
  project: ['emit', 'run', 'report'],
  emit: ['project', 'run', 'report'],
};

export default defineConfig(
  { ignores: ['dist', 'fixtures'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strict],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/prefer-literal-enum-member': ['error', { allowBitwiseExpressions: true }],
    },
  },
  Object.entries(LAYERS).map(([layer, above]) => ({
    files: [`lib/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: above.map((name) => `**/${name}/*`) }] },
  })),
);
