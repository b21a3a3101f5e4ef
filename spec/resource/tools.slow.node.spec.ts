// Archives that real tools make at test time, compared with the files that went in and with Python's reader.
import { execSync, spawnSync } from 'node:child_process';
import { mkdirSync, openAsBlob, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js';
import { ZipException } from 'bytewell';
import { Archive, serveResources } from 'bytewell/resource';
import JSZip from 'jszip';
import { expect, it } from 'vitest';
import { collect, pattern, utf8 } from '../support/bytes.js';
import { scratchFolder } from '../support/run.js';
import { sha256 } from '../support/server.js';
import { entriesOf, failureOf, namesOf, resourceIn, textIn } from './support/reading.js';
import { prose } from './support/samples.js';
import { zipOfFiles } from './support/zip-writer.js';

const FILES = {
  'readme.txt': utf8('Hello\r\n'),
  empty: utf8(''),
  'docs/long.txt': prose(700_000),
  'docs/é 世界.txt': utf8('named'),
  'data/noise.bin': pattern(300_000),
  'data/inner.zip': zipOfFiles({ inner: 'inner' }),
};

const folder = scratchFolder();
const cwd = join(folder, 'files');
for (const [name, content] of Object.entries(FILES)) {
  mkdirSync(dirname(join(cwd, name)), { recursive: true });
  writeFileSync(join(cwd, name), content);
}

function has(tool) {
  if (spawnSync('sh', ['-c', `command -v ${tool}`]).status === 0) return true;
  if (process.env.REQUIRE_TOOLS) throw new Error(`${tool} is missing: install it, or unset REQUIRE_TOOLS`);
  return false;
}

/** A test that is skipped unless all of `tools` are installed. */
const needing = (...tools) => it.skipIf(!tools.every(has));

let made = 0;

/** Runs a shell command among the files, and gives the path that it knows as $OUT. */
function make(command) {
  const OUT = join(folder, `${made++}.zip`);
  execSync(command, { cwd, env: { ...process.env, LC_ALL: 'C.UTF-8', OUT }, stdio: 'pipe' });
  return OUT;
}

const python = (...lines) => `python3 -W ignore -c 'import os, sys, zipfile\n${lines.join('\n')}'`;

function hashesByPython(path) {
  const script = `import hashlib, sys, zipfile
archive = zipfile.ZipFile(sys.argv[1])
for entry in archive.infolist():
  if not entry.is_dir(): print(hashlib.sha256(archive.read(entry)).hexdigest())`;
  return spawnSync('python3', ['-c', script, path], { encoding: 'utf8' }).stdout.trim().split('\n');
}

/** Reads every entry from memory and as a stream from the file, and gives their hashes in order. */
async function checkArchive(path) {
  const archive = Archive.fromZip(readFileSync(path));
  for (const [name, content] of Object.entries(FILES)) {
    expect(sha256(resourceIn(archive, name).readAllBytes()), name).toBe(sha256(content));
  }
  const hashes = [];
  for (const entry of entriesOf(await Archive.open(await openAsBlob(path))))
    hashes.push(sha256(await collect(entry.readable)));
  return hashes;
}

const GIT =
  'git --git-dir="$OUT.git" --work-tree=. -c user.name=test -c user.email=test@example.com -c core.autocrlf=false';
const WRITE_ALL =
  '[z.write(os.path.join(folder, name)) for folder, _, names in os.walk(".") for name in names]; z.close()';

for (const [tool, how, command] of [
  ['zip', 'by default', 'zip -qr "$OUT" .'],
  ['zip', 'split, in one part', 'zip -qr -s 9m "$OUT" .'],
  ['zip', 'stored', 'zip -qr0 "$OUT" .'],
  ['zip', 'streamed', 'zip -qr - . | cat > "$OUT"'],
  ['zip', 'with Zip64 forced', 'zip -qr -fz "$OUT" .'],
  ['zip', 'with a comment', 'echo note | zip -qrz "$OUT" .'],
  ['zip', 'behind a script', '(echo "#!/bin/sh"; zip -qr - .) | cat > "$OUT"'],
  ['zip', 'behind a script, adjusted', '(echo "#!/bin/sh"; zip -qr - .) | cat > "$OUT" && zip -qA "$OUT"'],
  ['7z', 'by default', '7z a -tzip "$OUT" .'],
  ['7z', 'at its highest level', '7z a -tzip -mx=9 "$OUT" .'],
  ['jar', 'by default', 'jar cf "$OUT" .'],
  ['jar', 'stored', 'jar cf0 "$OUT" .'],
  ['bsdtar', 'to a pipe', 'bsdtar --format zip -cf - . | cat > "$OUT"'],
  ['bsdtar', 'with Zip64 forced', 'bsdtar --format zip --options zip:zip64 -cf "$OUT" .'],
  [
    'git',
    'from a commit',
    `${GIT} init -q && ${GIT} add . && ${GIT} commit -qm files && ${GIT} archive -o "$OUT" HEAD`,
  ],
  ['python3', 'stored', python('z = zipfile.ZipFile(os.environ["OUT"], "w")', WRITE_ALL)],
  ['python3', 'streamed', `${python('z = zipfile.ZipFile(sys.stdout.buffer, "w", 8)', WRITE_ALL)} | cat > "$OUT"`],
]) {
  needing(tool, 'python3')(`reads what ${tool} writes ${how}`, async () => {
    const path = make(command);
    expect(await checkArchive(path)).toEqual(hashesByPython(path));
  });
}

it('reads what JSZip and zip.js write', async () => {
  const jszip = new JSZip();
  const zipJs = new ZipWriter(new Uint8ArrayWriter(), { zip64: true, useWebWorkers: false });
  for (const [name, content] of Object.entries(FILES)) {
    jszip.file(name, content);
    await zipJs.add(name, new Uint8ArrayReader(content));
  }
  for (const zip of [await jszip.generateAsync({ type: 'uint8array', compression: 'DEFLATE' }), await zipJs.close()]) {
    writeFileSync(join(folder, 'library.zip'), zip);
    expect(await checkArchive(join(folder, 'library.zip'))).toEqual(Object.values(FILES).map(sha256));
  }
});

it('says that a file has changed since it was opened', async () => {
  const path = join(folder, 'changed.zip');
  writeFileSync(path, zipOfFiles({ a: 'old' }));
  const archive = await Archive.open(await openAsBlob(path));
  writeFileSync(path, zipOfFiles({ a: 'longer' }));
  const { name, message, cause } = await failureOf(() => textIn(archive, 'a'));
  expect([name, cause.name]).toEqual(['NotReadableError', 'NotReadableError']);
  expect(message).toMatch(/has changed.*open it again/);
});

needing('zip')('reads what zip takes from its input', async () => {
  const archive = Archive.fromZip(readFileSync(make('cat readme.txt | zip -q | cat > "$OUT"')));
  expect(await textIn(archive, '-')).toBe('Hello\r\n');
});

needing('python3')(
  'lists both of a name that Python appended, among more than 65,535, and finds the later',
  async () => {
    const script = python(
      'with zipfile.ZipFile(os.environ["OUT"], "w") as z: [z.writestr(str(i), str(i)) for i in range(66000)]',
      'with zipfile.ZipFile(os.environ["OUT"], "a") as z: z.writestr("7", "later")',
    );
    const archive = Archive.fromZip(readFileSync(make(script)));
    expect(namesOf(archive)).toHaveLength(66_001);
    expect([await textIn(archive, '7'), await textIn(archive, '65999')]).toEqual(['later', '65999']);
  },
);

for (const [tool, options, message] of [
  ['zip', '-q -P secret', /is encrypted/],
  ['zip', '-q -0 -P secret', /is encrypted/],
  ['7z', 'a -tzip -mem=AES256 -psecret', /is encrypted/],
  ['7z', 'a -tzip -mm=BZip2', /bzip2/],
  ['7z', 'a -tzip -mm=LZMA', /LZMA/],
]) {
  needing(tool, 'zip')(`refuses an entry from ${tool} ${options}, and reads the one beside it`, async () => {
    const path = make(`${tool} ${options} "$OUT" docs/long.txt && zip -q "$OUT" readme.txt`);
    const archive = Archive.fromZip(readFileSync(path));
    const error = await failureOf(() => resourceIn(archive, 'docs/long.txt').read());
    expect([error.constructor, error.message]).toEqual([ZipException, expect.stringMatching(message)]);
    expect(resourceIn(archive, 'readme.txt').readLine()).toBe('Hello');
  });
}

needing('zip')('says that the first and the last part of a split archive are such', () => {
  const last = make('zip -qr -s 64k "$OUT" .');
  expect(() => Archive.fromZip(readFileSync(last))).toThrow(/is part \d+ of a split archive/);
  expect(() => Archive.fromZip(readFileSync(last.replace(/zip$/, 'z01')))).toThrow(/is part 1 of a split archive/);
});

needing('7z')('says that a volume of 7-Zip may be part of a split archive', () => {
  const path = make('7z a -tzip -v300k "$OUT" .');
  for (const part of ['001', '002']) expect(() => Archive.fromZip(readFileSync(`${path}.${part}`))).toThrow(/split/);
});

needing('7z')('reads Deflate64 that reaches back over 32 KiB, whole and by ranges', async () => {
  const content = Buffer.concat([...Array(30).fill(pattern(50_000)), prose(300_000), Buffer.alloc(300_000)]);
  writeFileSync(join(folder, 'far'), content);
  const zip = readFileSync(make('7z a -tzip -mm=Deflate64 "$OUT" ../far'));
  expect(zip.length).toBeLessThan(300_000);
  const archive = Archive.fromZip(zip);
  expect(sha256(resourceIn(archive, 'far').readAllBytes())).toBe(sha256(content));
  const serve = serveResources({ rom: [archive] }, { gzip: true });
  const get = async (headers) => collect((await serve(new Request('https://site.test/far', { headers }))).body);
  expect(sha256(await get({ 'accept-encoding': 'gzip' }))).toBe(sha256(content));
  for (const from of [2_000_000, 1_100_000, 600_000, 0]) {
    expect(sha256(await get({ range: `bytes=${from}-${from + 69_999}` }))).toBe(
      sha256(content.subarray(from, from + 70_000)),
    );
  }
});

needing('7z')('reads what 7z writes in Deflate64', async () => {
  expect((await checkArchive(make('7z a -tzip -mm=Deflate64 "$OUT" .'))).sort()).toEqual(
    Object.values(FILES).map(sha256).sort(),
  );
});

needing('zip')('does not serve a symbolic link, and does serve what came through a pipe', async () => {
  const path = make('cd .. && ln -s files/readme.txt link && zip -qy "$OUT" link && echo piped | zip -q "$OUT" -');
  const serve = serveResources({ rom: [Archive.fromZip(readFileSync(path))] });
  expect(await serve(new Request('https://site.test/link'))).toBeUndefined();
  expect(await (await serve(new Request('https://site.test/-'))).text()).toBe('piped\n');
});
