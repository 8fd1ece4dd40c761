node test/differential/record.js --check
