export { appendData, type Appended } from './append/append-data';
export { decodeText } from './file/decode';
export { readLimits } from './limits';
export { describeLayout, readSeries, type Reading } from './read-series';
