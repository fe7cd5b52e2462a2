import { readdir, readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { checkSpec, dataBlocks, type Example, parseSpec } from '@gosset/experiment';
import { packagePath } from '@gosset/platform';

/** The shipped specs whose models and generators are all among `known`. */
export async function readExamples(known: readonly string[]): Promise<Example[]> {
  const names = (await readdir(packagePath('examples'))).filter((name) => name.endsWith('.yaml')).sort();
  const examples: Example[] = [];
  for (const name of names) {
    const text = await readFile(packagePath('examples', name), 'utf8');
    const spec = checkSpec(parseSpec(text));
    const needed = [
      ...spec.methods.map(({ model }) => model),
      ...('generator' in spec.data ? [spec.data.generator] : []),
    ];
    if (!needed.every((each) => known.includes(each))) continue;
    const files = new Set(dataBlocks(spec).flatMap(({ block }) => block.file ?? []));
    examples.push({
      name: basename(name, '.yaml'),
      description: openingComment(text),
      text,
      files: [...files].map((file) => ({ file, url: `/v1/examples/data/${basename(file)}` })),
    });
  }
  return examples;
}

/** Undefined unless `name` is a shipped data file. */
export async function readExampleData(name: string): Promise<Buffer | undefined> {
  const shipped = await readdir(packagePath('examples', 'data'));
  return shipped.includes(name) ? readFile(packagePath('examples', 'data', name)) : undefined;
}

function openingComment(text: string): string {
  const [comment = ''] = /^(#.*\r?\n)+/.exec(text) ?? [];
  return comment.replace(/^#\s*/gm, '').replace(/\s+/g, ' ').trim();
}
