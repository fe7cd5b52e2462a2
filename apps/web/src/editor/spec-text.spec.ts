import { changeSpec, readSpec, textValue, valueText, withUploads } from './spec-text';

describe('changeSpec', () => {
  it('moves a parameter to the grid, keeping comments and dropping the emptied map', () => {
    const text = '# Why\nmethods:\n  - model: ppca # robust\n    params:\n      dof: 4\n';
    const changed = changeSpec(text, [
      [['methods', 0, 'params', 'dof'], undefined],
      [
        ['methods', 0, 'grid', 'dof'],
        [2, 4],
      ],
    ]);
    expect(changed).toBe('# Why\nmethods:\n  - model: ppca # robust\n    grid:\n      dof: [2, 4]\n');
  });

  it('starts from an empty text, and from a key with no value', () => {
    expect(changeSpec('', [[['methods', 0], { model: 'ppca' }]])).toBe('methods:\n  - model: ppca\n');
    expect(changeSpec('compare:\n', [[['compare', 'by'], 'aic']])).toBe('compare:\n  by: aic\n');
  });

  it('changes only the one method that shares its parameters through an alias', () => {
    const text = 'methods:\n  - params: &shared { dof: 4 }\n  - params: *shared\n';
    expect(readSpec(changeSpec(text, [[['methods', 0, 'params', 'dof'], 9]]))).toEqual({
      spec: { methods: [{ params: { dof: 9 } }, { params: { dof: 4 } }] },
    });
  });
});

it.each([
  [0.01, false],
  ['expanding', false],
  ['2020', false],
  [{ rolling: 120, step: 12 }, false],
  [
    [
      [1, 0],
      [0, 1],
    ],
    false,
  ],
  [[2, 'estimate', 'a, b'], true],
])('reads %j back from its field', (value, list) =>
  expect(textValue(valueText(value, list), list)).toEqual(value),
);

it('refuses a number that JSON would turn into null', () => {
  expect(readSpec('dof: .inf')).toEqual({ error: 'dof is not a finite number.' });
});

it('replaces uploaded files at any depth, and lists the others', () => {
  const spec = {
    data: { file: 'a.csv', to: 2020 },
    methods: [{ params: { features: { file: 'constructor' } } }],
  };
  expect(withUploads(spec, { 'a.csv': 'a.csv@sha256:1' })).toEqual({
    spec: { ...spec, data: { dataset: 'a.csv@sha256:1', to: 2020 } },
    missing: ['constructor'],
  });
});
