require('xlsx-json')([{ input: process.argv[2], sheet: 'Items', output: process.argv[3] }], (error) => {
  if (error) throw error;
});
