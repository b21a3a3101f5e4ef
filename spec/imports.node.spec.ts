import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { root } from './support/run.js';

/** Each file of a folder, with the files of it that it imports, if only for their types. */
function importsIn(folder) {
  const files = readdirSync(join(root, folder), { recursive: true }).filter((name) => name.endsWith('.ts'));
  const importsOf = (file) =>
    ts
      .preProcessFile(readFileSync(join(root, folder, file), 'utf8'))
      .importedFiles.filter(({ fileName }) => /^\..*\.js$/.test(fileName))
      .map(({ fileName }) => join(dirname(file), fileName.replace(/js$/, 'ts')));
  return new Map(files.map((file) => [file, importsOf(file)]));
}

function circlesIn(imports) {
  const circles = [];
  const seen = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of imports.get(file)) visit(next, [...path, file]);
  };
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

it('finds a circle of imports, and takes no diamond for one', () => {
  const imports = { a: ['b', 'c'], b: ['d'], c: ['d', 'e'], d: [], e: ['f'], f: ['c'] };
  expect(circlesIn(new Map(Object.entries(imports)))).toEqual(['c → e → f → c']);
});

it('has no files in lib that import each other in a circle', () => {
  const imports = importsIn('lib');
  expect(imports.get('index.ts')).toContain(join('core', 'index.ts'));
  expect(circlesIn(imports)).toEqual([]);
});
