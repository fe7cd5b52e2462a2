import { type Command, InvalidArgumentError } from 'commander';
import { withServerOptions } from '../options';
import { lazyActions } from './lazy-actions';

const reading = lazyActions(() => import('./data-read'));
const storing = lazyActions(() => import('./data-actions'));

/** Splits at commas, but for those inside double quotes. */
function splitList(text: string): string[] {
  return (text.match(/(?:"[^"]*"|[^,])+/g) ?? []).map((item) => item.trim().replace(/^"(.*)"$/, '$1'));
}

function list(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...splitList(text)];
}

function sizes(text: string): number[] {
  if (/^\[?\s*\d+(\s*[,x×]\s*\d+)*\s*\]?$/.test(text)) return text.match(/\d+/g)!.map(Number);
  throw new InvalidArgumentError('Give the size of each mode, such as 3,11.');
}

function condition(text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> {
  const [, column, values] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (column === undefined)
    throw new InvalidArgumentError('Write it as column=value, or column=a,b for several.');
  return { ...earlier, [column]: list(values, Object.hasOwn(earlier, column) ? earlier[column] : []) };
}

function withFileKeys(command: Command): Command {
  return command
    .option('--time <column>', 'the column of periods')
    .option('--modes <a,b>', 'the key columns', list)
    .option('--values <a,b>', 'the value columns', list)
    .option('--sheet <name>', 'the sheet of a workbook, or the table of a text file, by name or number')
    .option('--missing <a,b>', 'further markers of a missing value', list)
    .option('--date-format, --dateFormat <format>', 'the order of day, month and year, such as D/M/YYYY')
    .option('--frequency <frequency>', 'annual, quarterly, monthly, daily or counter')
    .option('--decimal <mark>', 'the decimal mark, . or ,')
    .option('--encoding <name>', 'the code page of a file that is not Unicode');
}

function withAllKeys(command: Command): Command {
  return withFileKeys(command)
    .option('--where <column=a,b>', 'keep the rows with these values; may be repeated', condition)
    .option('--shape <sizes>', "fold a wide file's columns into a tensor, such as 3,11", sizes)
    .option('--from <period>', 'the first period to keep')
    .option('--to <period>', 'the last period to keep')
    .option('--transform <a,b>', 'log, diff and standardize, in order', list);
}

export function addDataCommands(program: Command): void {
  const data = program.command('data').description('read data files, and keep them as versioned datasets');
  const add = (name: string, description: string): Command =>
    withServerOptions(data.command(name).description(description).option('--json', 'print JSON'));

  withAllKeys(
    data.command('read <file>').description('print a file as Gosset understands it, as clean CSV'),
  ).action(reading('read'));
  add('put <name> <file>', "store a file as a dataset's next version").action(storing('put'));
  withFileKeys(
    add('append <name> <file>', "merge a file's new periods and revisions into the next version"),
  ).action(storing('append'));
  add('list', 'list the datasets').action(storing('list'));
  withAllKeys(add('show <name[@version]>', "print a dataset's versions, and how it is read")).action(
    storing('show'),
  );
  add('remove <name[@version]>', 'remove a dataset, or one version, that nothing uses').action(
    storing('remove'),
  );
}
