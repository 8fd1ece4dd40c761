import { Queue } from "#engine/exec/parallel/scheduler.js";

/**
 * The query's thread takes any task that no worker has, which in a small test is all of them. In the
 * suite that calls this, it leaves two in three to the workers. The result counts those.
 */
export function preferWorkers() {
  const { claim, accept } = Queue.prototype;
  const left = { tasks: 0 };
  beforeEach(() => {
    Queue.prototype.claim = function (entry) {
      return (!entry.isOffered || entry.number % 3 === 2) && claim.call(this, entry);
    };
    Queue.prototype.accept = function (reply) {
      left.tasks++;
      accept.call(this, reply);
    };
  });
  afterEach(() => void Object.assign(Queue.prototype, { claim, accept }));
  return left;
}
