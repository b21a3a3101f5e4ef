import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

const BYTE_LAYERS = ['core', 'pool', 'sources', 'sinks', 'live'];

/** Each folder of lib, with the other folders and the packages that it may import. */
const LAYERS = {
  core: { folders: [] },
  pool: { folders: ['core'] },
  sources: { folders: ['core', 'pool'] },
  sinks: { folders: ['core', 'pool', 'sources'] },
  live: { folders: ['core', 'pool', 'sources', 'sinks'] },
  context: { folders: ['core', 'pool'] },
  http: { folders: BYTE_LAYERS },
  resource: { folders: BYTE_LAYERS, packages: ['fflate/browser', 'mrmime'] },
  i2c: { folders: BYTE_LAYERS },
  'i2c/testing': { folders: ['core', 'i2c'] },
};

function importRules([layer, { folders, packages = [] }]) {
  const forbidden = Object.keys(LAYERS)
    .filter((other) => other !== layer && !folders.includes(other))
    .map((other) => other.split('/').at(-1));
  const patterns = [
    {
      regex: `^(\\.\\.?/)+(i2c/)?(${forbidden.join('|')})/`,
      message: `lib/${layer} may import these folders only: ${folders.join(', ') || 'none'}.`,
    },
    { regex: '^(\\.\\./)+(index|polyfill)\\.js$', message: 'Import the file itself, not an entry point.' },
    {
      regex: `^(?!\\.${packages.map((name) => `|${name}$`).join('')})`,
      message: `lib/${layer} may import these packages only: ${packages.join(', ') || 'none'}.`,
    },
  ];
  return { files: [`lib/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

/** The command and the page are programs on the package, and the page runs the part of the command that needs no Node. */
function programRules(files, { portable }) {
  const patterns = [
    {
      regex: `^(\\.\\./)+(${Object.keys(LAYERS).join('|')})/`,
      message: 'Import a public entry point, such as bytewell/i2c.',
    },
    {
      regex: '/workbench/|/cli/(?!shared/|tools/)',
      message: 'The page imports cli/shared and cli/tools, and nothing imports the page.',
    },
    ...(portable ? [{ regex: '^(?!\\.|bytewell)', message: 'This runs in a browser too.' }] : []),
  ];
  return { files, rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  globalIgnores(['**/dist', 'docs/reference']),
  js.configs.recommended,
  typescript.configs.recommended,
  { rules: { eqeqeq: ['error', 'always', { null: 'ignore' }], 'no-undef': 'off' } },
  {
    files: ['lib/**/*.ts', 'examples/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      // The typed reads and writes are mixed into their classes, whose types get them from an interface of the same name.
      '@typescript-eslint/no-unsafe-declaration-merging': 'off',
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'with-single-extends' }],
      // An abort's reason and a source's own error are passed on as they are, whatever their type.
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
      // `async` without `await` is how a method rejects where it would otherwise throw.
      '@typescript-eslint/require-await': 'off',
    },
  },
  Object.entries(LAYERS).map(importRules),
  programRules(['lib/cli/*.ts'], { portable: false }),
  programRules(['lib/cli/*/**', 'lib/workbench/page/**'], { portable: true }),
  { files: ['lib/polyfill.ts'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
);
