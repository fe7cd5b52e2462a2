import { formatEstimate, formatNumber, inWords } from './format';

it.each([
  [0, '0'],
  [0.123456, '0.1235'],
  [-2.5, '−2.5'],
  [2020, '2020'],
  [9999.7, '10,000'],
  [264428.872, '264,429'],
  [1.23456e-7, '1.235e−7'],
  [3e300, '3e300'],
  [NaN, ''],
])('writes %p as %p', (value, text) => expect(formatNumber(value)).toBe(text));

it.each([
  [0.123456, 0.00421, '0.1235 (0.0042)'],
  [-1234.56, 78.9, '−1235 (79)'],
  [2e-9, 3.21e-10, '2e−9 (3.2e−10)'],
  [0.5, 0, '0.5'],
  [null, null, ''],
])('writes %p with error %p as %p', (value, error, text) => expect(formatEstimate(value, error)).toBe(text));

it.each([
  ['subspaceError', 'Subspace error'],
  ['dic3', 'DIC3'],
  ['forecastRmse', 'Forecast RMSE'],
])('labels %p as %p', (name, label) => expect(inWords(name)).toBe(label));
