import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point one way: a folder of lib/ may import only those before it. */
const LAYERS = ['source', 'workspace', 'patterns', 'libraries', 'flow', 'hazards', 'decide', 'emit', 'run', 'report'];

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
  LAYERS.slice(0, -1).map((layer, index) => ({
    files: [`lib/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: LAYERS.slice(index + 1).map((name) => `**/../${name}`) }] },
  })),
);
