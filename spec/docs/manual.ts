import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The pages of the manual in a folder, which is the repository or an installed package. */
export function pagesIn(folder) {
  const docs = readdirSync(join(folder, 'docs')).filter((name) => name.endsWith('.md'));
  return ['README.md', ...docs.map((name) => `docs/${name}`)].map((page) => ({
    page,
    text: readFileSync(join(folder, page), 'utf8'),
  }));
}

/** The fenced blocks of the manual. */
export function blocksIn(folder) {
  return pagesIn(folder).flatMap(({ page, text }) =>
    [...text.matchAll(/^```(\w+)( no-run)?\n(.*?)^```/gms)].map(({ 1: language, 2: noRun, 3: code, index }) => ({
      page,
      name: `${page}:${text.slice(0, index).split('\n').length}`,
      language,
      code,
      runs: !noRun,
    })),
  );
}

/** What a sample says that it prints, in the comments behind its calls of `console.log`. */
export const promisedBy = (code) => [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, text]) => text);

const withoutBlocks = (text) => text.replace(/^```.*?^```/gms, '');

function anchorsOf(path) {
  const headings = withoutBlocks(readFileSync(path, 'utf8')).match(/(?<=^#+ ).*/gm);
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

/** Each link of the manual to a file or a heading, and whether that is there. */
export function linksIn(folder) {
  return pagesIn(folder).flatMap(({ page, text }) =>
    [...withoutBlocks(text).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([link, file, anchor]) => {
      const path = join(folder, file ? join(dirname(page), file) : page);
      return { name: `${page}: ${link}`, live: existsSync(path) && (!anchor || anchorsOf(path).includes(anchor)) };
    }),
  );
}
