import { Random } from '@gosset/stats';
import { Streams } from './streams';

const other = { dataset: 'macro@3', transform: ['log'] };
const task = {
  seed: 7,
  data: { generator: 'g', params: { b: 2, a: 1 } },
  model: 'm',
  params: { other },
  detailed: false,
};

test('the keys of the streams are those that published results rest on', () => {
  const streams = new Streams(task);
  const [data, method] = ['[7,"g",{"a":1,"b":2}]', '["m",{"other":{"transform":["log"]}}]'];
  const found = [streams.cell(), streams.data(3), streams.common(3), streams.method(3), streams.chain(3, 1)];
  const expected = [
    Random.fromKey('cell', data),
    Random.fromKey('data', data, 3),
    Random.fromKey('common', data, 3),
    Random.fromKey('method', data, method, 3),
    Random.fromKey('chain', data, method, 3, 1),
  ];
  expect(found.map((random) => random.state())).toEqual(expected.map((random) => random.state()));
});

test("a dataset's name plays no part, and its window does", () => {
  const state = (dataset: string, name: string) =>
    new Streams({ ...task, data: { block: { dataset }, window: { name, first: name, last: name } } })
      .method(1)
      .state();
  expect(state('a', '2020')).toEqual(state('b', '2020'));
  expect(state('a', '2020')).not.toEqual(state('a', '2021'));
});
