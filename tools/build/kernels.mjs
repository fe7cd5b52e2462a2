export async function compileKernels() {}
