import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

// A folder may import only from those before it.
const layers = [
  'numerics',
  'filters',
  'market',
  'models',
  'pricing',
  'monitor',
  'pipeline',
  'analysis',
  'transport',
  'sources',
  'sinks',
  'http',
  'service',
  'library',
  'cli',
  'web',
];
const firstLayerWithIo = layers.indexOf('transport');

const importDirection = layers.map((layer, position) => {
  const later = layers.slice(position + 1);
  const patterns = [];
  if (later.length > 0) {
    patterns.push({
      regex: `^(\\.\\./)+(${later.join('|')})/`,
      message: `src/${layer} may not import from a later layer (see docs/architecture.md).`,
    });
  }
  if (position < firstLayerWithIo) {
    patterns.push({
      regex: '^(node:(?!crypto$)|kafkajs$|ws$|pino$)',
      message: `src/${layer} does no I/O: that belongs in src/transport or a later layer.`,
    });
  }
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
});

export default defineConfig(
  { ignores: ['dist', 'coverage', '.cache'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { files: ['**/*.{js,mjs}'], rules: { 'no-undef': 'off' } },
  {
    files: ['{src,scripts,bench}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
      eqeqeq: 'error',
    },
  },
  importDirection,
);
