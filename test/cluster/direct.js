/** Shards in this process, whose messages are written and read as usual but pass through no queue. */
import { completeInTurns } from '../../src/async/pace.ts';
import { shardOperator } from '../../src/cluster/coordinator/operator.ts';
import { Shard } from '../../src/cluster/shard/shard.ts';
import { readAnswer, readQuestion, writeAnswer, writeQuestion } from '../../src/cluster/transport/messages.ts';

const carried = (message) => JSON.parse(JSON.stringify(message));

/** Each problem gets a worker, and they take turns. `through(work)` decides when a question is answered. */
export function directShard(name, problems, through = (work) => work()) {
  const workers = [problems].flat().map((problem) => new Shard(problem, 'w'));
  let turn = 0;
  let queue = Promise.resolve();
  async function answer(given) {
    const shard = workers[turn++ % workers.length];
    const question = readQuestion(carried(writeQuestion(given)), shard.size);
    const reply = 'refused' in question ? question : await completeInTurns(shard.answer(question));
    return readAnswer(carried(writeAnswer(reply)), given.centre.length);
  }
  const ask = (question) => through(() => (queue = queue.catch(() => undefined).then(() => answer(question))));
  return shardOperator(() => ({ name, ask }));
}
