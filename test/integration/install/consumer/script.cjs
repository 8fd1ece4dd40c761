const assert = require("node:assert/strict");
const { SessionContext } = require("fusebook");

const counted = new SessionContext().fromColumns({ n: [1, 2] }).count();
counted.then((count) => assert.equal(count, 2));
assert.equal(typeof require("fusebook/testing").tableSnapshots, "function");
