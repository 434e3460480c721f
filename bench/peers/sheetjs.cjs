const { readFileSync, writeFileSync } = require('node:fs');
const { read, utils } = require('sheetjs');

/** Converts every sheet, with the options that make SheetJS fastest. `pathOf` names a sheet's output. */
exports.convert = (input, pathOf) => {
  const { Sheets } = read(readFileSync(input), { dense: true, cellText: false, cellHTML: false, cellFormula: false });
  for (const [name, sheet] of Object.entries(Sheets))
    writeFileSync(pathOf(name), `${JSON.stringify(utils.sheet_to_json(sheet), null, 2)}\n`);
};

if (require.main === module) exports.convert(process.argv[2], () => process.argv[3]);
