import { fileWriter, parquetWriteRows } from 'hyparquet-writer';
import { columnsOf, typedRows } from './typed-rows';

export async function writeParquet(csvPath: string, target: string): Promise<void> {
  const columns = await columnsOf(csvPath);
  await parquetWriteRows({
    writer: fileWriter(target),
    columns: columns.map(({ name, isNumeric }) => ({ name, type: isNumeric ? 'DOUBLE' : 'STRING' })),
    rows: typedRows(csvPath, columns),
    rowGroupSize: 50_000,
  });
}
