import { createHash } from 'node:crypto';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** Everything that can change a stored number. */
const resultSources = [
  'libs/tensor/assembly',
  'libs/tensor/src',
  'libs/stats/src',
  'libs/data/src',
  'libs/models/src',
  'libs/experiment/src/run',
];

async function hashSources() {
  const hash = createHash('sha256');
  for (const folder of resultSources) {
    const files = await readdir(folder, { recursive: true }).catch(() => []);
    const sources = files.map((file) => file.replaceAll('\\', '/'));
    for (const file of sources.filter((name) => /(?<!\.spec|\.generated)\.ts$/.test(name)).sort()) {
      hash.update(file).update((await readFile(join(folder, file), 'utf8')).replaceAll('\r\n', '\n'));
    }
  }
  return hash.digest('hex').slice(0, 16);
}

export async function writeBuildInfo() {
  const { version } = JSON.parse(await readFile('package.json', 'utf8'));
  const info = { version, codeHash: await hashSources() };
  await writeFile(
    'libs/experiment/src/build-info.generated.ts',
    `export const buildInfo = ${JSON.stringify(info)};\n`,
  );
}
