const { readSheet } = require('read-excel-file/node');
const { writeRecords } = require('./records.cjs');

void readSheet(process.argv[2]).then((rows) => writeRecords(process.argv[3], rows));
