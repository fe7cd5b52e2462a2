import { latexTable, markdownTable } from './paper-formats';
import { pivot } from './pivot';

const summary = [50, 100].flatMap((n) =>
  ['a_1', 'b|c'].flatMap((method, place) =>
    ['bias', 'power'].map((metric) => ({
      'data.n': n,
      method,
      metric,
      n: 10,
      failed: n === 50 ? place : 0,
      mean: (metric === 'bias' ? -1 : 1) * (n / 400 + place / 8),
      mcse: 0.01,
    })),
  ),
);

test('puts the metrics across by default, and the other factors down', () => {
  const table = pivot('summary', summary, {});
  expect(table.header).toEqual([['n', 'method', 'bias', 'power']]);
  expect(table.body[1]).toEqual(['50', 'b|c', '-0.250 (0.010)', '0.250 (0.010)']);
  expect(table.note).toContain('Failed replications, left out: 1.');
});

test('lays out chosen rows and columns, and escapes labels', () => {
  const options = { rows: ['method'], columns: ['n'], where: { metric: ['bias'] }, digits: 3, errors: false };
  const table = pivot('summary', summary, options);
  expect(markdownTable(table).split('\n').slice(0, 4)).toEqual([
    '| method | n = 50 | n = 100 |',
    '| ------ | -----: | ------: |',
    '| a\\_1   | -0.125 |  -0.250 |',
    '| b\\|c   | -0.250 |  -0.375 |',
  ]);
  expect(latexTable(table)).toContain('\\begin{tabular}{lrr}');
  expect(latexTable(table)).toContain('b\\textbar{}c & $-$0.250 & $-$0.375 \\\\');
  expect(table.note).toContain('metric bias');
});

test('names an unknown column or value', () => {
  expect(() => pivot('summary', summary, { rows: ['methd'] })).toThrow('did you mean method?');
  expect(() => pivot('summary', summary, { where: { metric: ['biass'] } })).toThrow('did you mean bias?');
});
