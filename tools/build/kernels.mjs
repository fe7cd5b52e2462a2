import { createHash } from 'node:crypto';
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';

const ENTRY = 'libs/tensor/assembly/index.ts';
const TARGET = 'libs/tensor/src/kernels.generated.ts';

// Relaxed SIMD stays off: its fused operations round differently from one CPU to the next.
const OPTIONS = '-O3 --noAssert --enable simd --runtime stub --importMemory --noExportMemory --use abort=';

/** Compiles the AssemblyScript kernels into a TypeScript module, so that bundles need no .wasm file. */
export async function compileKernels() {
  // Loading the compiler takes longer than the rest of the build, so unchanged kernels are left alone.
  const stamp = `// ${await hashInputs()}\n`;
  if ((await readFile(TARGET, 'utf8').catch(() => '')).startsWith(stamp)) return;
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await asc.main([ENTRY, '--outFile', 'kernels.wasm', ...OPTIONS.split(' ')], {
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) throw new Error(`The kernels do not compile:\n${stderr}`, { cause: error });
  await writeFile(
    TARGET,
    `${stamp}export const KERNELS_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`,
  );
}

async function hashInputs() {
  const sources = (await readdir(dirname(ENTRY))).sort().map((name) => join(dirname(ENTRY), name));
  const hash = createHash('sha256').update(OPTIONS);
  for (const file of [...sources, 'node_modules/assemblyscript/package.json'])
    hash.update(await readFile(file));
  return hash.digest('hex');
}
