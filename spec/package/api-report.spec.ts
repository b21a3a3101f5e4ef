import { join } from 'node:path';
import { format } from 'prettier';
import ts from 'typescript';
import { expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { root } from '../support/run.js';

const entries = Object.entries(manifest.exports)
  .filter(([, targets]) => targets.types?.import)
  .map(([path, { types }]) => ({ name: `bytewell${path.slice(1)}`, file: join(root, types.import) }));
const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.Node16 },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolve = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

function print(symbol) {
  const statements = symbol.declarations.map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node));
  return statements.map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())).join('\n');
}

it('offers the API that docs/api-report.md records; after a deliberate change, update it with -u', async () => {
  const modules = entries.map(({ file }) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))),
  );
  let report =
    '# The public API\n\nEvery export, as the package declares it. `npm run test:package -- -u` writes this page. A line that goes or changes is a break.\n';
  for (const [index, exported] of modules.entries()) {
    const symbols = exported.toSorted((a, b) => (a.name < b.name ? -1 : 1)).map(resolve);
    report += `\n## ${entries[index].name}\n\n\`\`\`ts\n${symbols.map(print).join('\n\n')}\n\`\`\`\n`;
  }
  const formatted = await format(report, { parser: 'markdown', ...manifest.prettier });
  await expect(formatted).toMatchFileSnapshot(join(root, 'docs/api-report.md'));
});
