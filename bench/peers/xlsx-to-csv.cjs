require('xlsx-to-csv').convertFile(process.argv[2], { dest: process.argv[3] });
