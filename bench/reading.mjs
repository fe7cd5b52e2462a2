// Reads files of 10 MB and 100 MB in each layout, each in a process of its own, and prints time and memory.
// Run it after a build: node bench/reading.mjs
import { execFileSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const range = (length) => Array.from({ length }, (_, index) => index);
const day = (index) => new Date(Date.UTC(1900, 0, 1 + index)).toISOString().slice(0, 10);
const value = (row, column) => (1000 * Math.sin(row * 7 + column)).toFixed(2);
const values = (row) => range(500).map((column) => value(row, column));

/** Each layout's header, and the lines that its `row`-th step adds. */
const layouts = {
  long: [
    'date,place,sector,x,y',
    (row) =>
      range(500)
        .map((at) =>
          [
            day(row),
            `place ${at % 25}`,
            `sector ${Math.floor(at / 25)}`,
            value(row, at),
            value(at, row),
          ].join(','),
        )
        .join('\n'),
  ],
  wide: [
    ['date', ...range(500).map((column) => `s${column}`)].join(','),
    (row) => [day(row), ...values(row)].join(','),
  ],
  across: [
    ['series', ...range(500).map(day)].join(';'),
    (row) => [`s${row}`, ...values(row)].join(';').replaceAll('.', ','),
  ],
};

function write(path, [header, lines], bytes) {
  const file = openSync(path, 'w');
  let written = writeSync(file, `${header}\n`);
  for (let row = 0; written < bytes; row++) written += writeSync(file, `${lines(row)}\n`);
  closeSync(file);
}

async function measure(path) {
  const { readSeries } = await import('../dist/index.js');
  await readSeries(Buffer.from('t,x\n1,1\n2,2'));
  const [cpu, memory] = [process.cpuUsage(), process.memoryUsage.rss()];
  const { series } = await readSeries(readFileSync(path));
  const { user, system } = process.cpuUsage(cpu);
  const megabytes = (1024 * process.resourceUsage().maxRSS - memory) / 1e6;
  console.log(
    `${series.values.length.toLocaleString('en')} | ${((user + system) / 1e6).toFixed(1)} | ${megabytes.toFixed(0)}`,
  );
}

function report() {
  const folder = mkdtempSync(join(tmpdir(), 'gosset-reading-'));
  const path = join(folder, 'data.csv');
  console.log(
    '| Layout | File, MB | Values | Processor time, s | Peak memory, MB |\n| --- | --- | --- | --- | --- |',
  );
  try {
    for (const [name, layout] of Object.entries(layouts)) {
      for (const megabytes of [10, 100]) {
        write(path, layout, megabytes * 1e6);
        const figures = execFileSync(process.execPath, [import.meta.filename, path], { encoding: 'utf8' });
        console.log(`| ${name} | ${megabytes} | ${figures.trim()} |`);
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.argv[2]) await measure(process.argv[2]);
else report();
