import { writeFile } from 'node:fs/promises';
import asc from 'assemblyscript/asc';

const ENTRY = 'libs/tensor/assembly/index.ts';
const TARGET = 'libs/tensor/src/kernels.generated.ts';

// Relaxed SIMD stays off: its fused operations round differently from one CPU to the next.
const OPTIONS = '-O3 --noAssert --enable simd --runtime stub --importMemory --noExportMemory --use abort=';

/** Compiles the AssemblyScript kernels into a TypeScript module, so that bundles need no .wasm file. */
export async function compileKernels() {
  let binary;
  const { error, stderr } = await asc.main([ENTRY, '--outFile', 'kernels.wasm', ...OPTIONS.split(' ')], {
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) throw new Error(`The kernels do not compile:\n${stderr}`, { cause: error });
  await writeFile(
    TARGET,
    `export const KERNELS_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`,
  );
}
