# No generated file is stale, and every public name has a doc comment. To mend: npm run generate
node scripts/function-reference.js --check
node scripts/coverage.js --check
node scripts/dialect-functions.js --check
node scripts/api-report.js --check
