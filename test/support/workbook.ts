import { strToU8, zipSync } from 'fflate';

export type WorkbookCell = string | number | Date | null;

const escape = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

function letters(column: number): string {
  return (column >= 26 ? letters(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));
}

function cellXml(cell: WorkbookCell, reference: string): string {
  if (cell === null || cell === '') return '';
  if (cell instanceof Date)
    return `<c r="${reference}" s="1"><v>${cell.getTime() / 86_400_000 + 25_569}</v></c>`;
  if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
  return `<c r="${reference}" t="inlineStr"><is><t xml:space="preserve">${escape(cell)}</t></is></c>`;
}

function rowXml(cells: WorkbookCell[], index: number): string {
  return `<row r="${index + 1}">${cells.map((cell, column) => cellXml(cell, letters(column) + (index + 1))).join('')}</row>`;
}

/** A minimal xlsx file. A sheet is its rows, or the XML of its rows. */
export function workbook(sheets: Record<string, WorkbookCell[][] | string>): Uint8Array {
  const names = Object.keys(sheets);
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const link = (id: string, kind: string, target: string) =>
    `<Relationship Id="${id}" Type="${type}/${kind}" Target="${target}"/>`;
  const entries = names.map(
    (name, at) => `<sheet name="${escape(name)}" sheetId="${at + 1}" r:id="s${at}"/>`,
  );
  const links = names.map((_, at) => link(`s${at}`, 'worksheet', `worksheets/sheet${at}.xml`));
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="${type}"><sheets>${entries.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}${link('f', 'styles', 'styles.xml')}</Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
  };
  Object.values(sheets).forEach((rows, at) => {
    const data = typeof rows === 'string' ? rows : rows.map(rowXml).join('');
    Object.assign(parts, {
      [`xl/worksheets/sheet${at}.xml`]: `<worksheet><sheetData>${data}</sheetData></worksheet>`,
    });
  });
  return zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])));
}
