const { Workbook } = require('exceljs');
const { writeRecords } = require('./records.cjs');

void new Workbook().xlsx.readFile(process.argv[2]).then(({ worksheets: [sheet] }) => {
  const rows = [];
  sheet.eachRow((row) => rows.push(row.values.slice(1)));
  return writeRecords(process.argv[3], rows);
});
