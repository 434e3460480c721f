const { writeFileSync } = require('node:fs');

/** Writes a header row and the rows under it as indented JSON, the way an export script would. */
exports.writeRecords = (path, [header, ...rows]) => {
  const records = rows.map((row) => {
    const record = {};
    for (let i = 0; i < header.length; i++) record[header[i]] = row[i];
    return record;
  });
  writeFileSync(path, `${JSON.stringify(records, null, 2)}\n`);
};
