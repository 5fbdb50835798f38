import { strToU8, zipSync } from 'fflate';

/** Text, a number, or a cell's XML attributes and content. */
export type SheetCell = string | number | null | { attributes: string; content: string };

const escaped = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

/** Styles: 1 is the built-in date, 2 a custom date, 3 a six-digit code, 4 money with letters in its format. */
export const styled = (style: number, value: number) => ({ attributes: `s="${style}"`, content: `<v>${value}</v>` });

export const zipOf = (files: Record<string, string | Uint8Array>) =>
  Buffer.from(
    zipSync(
      Object.fromEntries(
        Object.entries(files).map(([name, content]) => [
          name,
          typeof content === 'string' ? strToU8(content) : content,
        ]),
      ),
      { mtime: '2020-01-13' },
    ),
  );

/** The parts of a small xlsx file. A sheet whose name starts with `_` is hidden. */
export function workbookParts(sheets: Record<string, SheetCell[][]>, from1904 = false) {
  const texts: string[] = [];
  const cellXml = (cell: SheetCell, reference: string) => {
    if (cell === null) return '';
    if (typeof cell === 'object') return `<c r="${reference}" ${cell.attributes}>${cell.content}</c>`;
    if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
    return `<c r="${reference}" t="s"><v>${texts.push(cell) - 1}</v></c>`;
  };
  const rowXml = (cells: SheetCell[], r: number) =>
    `<row r="${r + 1}">${cells.map((cell, c) => cellXml(cell, String.fromCharCode(65 + c) + (r + 1))).join('')}</row>`;
  const names = Object.keys(sheets);
  const parts = Object.values(sheets).map((rows, s) => [
    `xl/worksheets/sheet${s}.xml`,
    `<worksheet><sheetData>${rows.map(rowXml).join('')}</sheetData></worksheet>`,
  ]);
  const listed = names.map(
    (name, s) => `<sheet name="${name}" r:id="r${s}" state="${name[0] === '_' ? 'hidden' : 'visible'}"/>`,
  );
  const related = names.map((_, s) => `<Relationship Id="r${s}" Target="worksheets/sheet${s}.xml"/>`);
  const formats = ['dd\\.mm\\.yyyy', '000000', '[Red]0.00 &quot;USD&quot;'].map(
    (code, f) => `<numFmt numFmtId="${164 + f}" formatCode="${code}"/>`,
  );
  return {
    ...Object.fromEntries(parts),
    'xl/workbook.xml': `<workbook><workbookPr date1904="${Number(from1904)}"/><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${related.join('')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${texts.map((text) => `<si><t>${escaped(text)}</t><rPh><t>ヨミ</t></rPh></si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${formats.join('')}</numFmts><cellXfs>${[0, 14, 164, 165, 166].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
  };
}

export const workbook = (sheets: Record<string, SheetCell[][]>, from1904 = false) =>
  zipOf(workbookParts(sheets, from1904));
