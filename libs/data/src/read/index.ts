export { appendData, type Appended } from './append/append-data';
export { decodeText } from './file/decode';
export { readLimits } from './limits';
export { checkFormat, describeLayout, readSeries, type Reading } from './read-series';
