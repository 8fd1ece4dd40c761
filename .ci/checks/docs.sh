# No example's output is stale. To mend one, run the same command without --check.
node dist/kernel/cli/main.js docs --check --timeout 300 README.md docs notebooks
