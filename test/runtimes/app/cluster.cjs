/** One shard, served and solved in this process. The arguments say how to load the package, and where Redis is. */
const [how, address] = process.argv.slice(2);
const open = how === 'import' ? (name) => import(name) : require;

(async () => {
  const { InputError, l1, minimizeAsync, squaredL2 } = await open('saddleform');
  const { connect, serve } = await open('saddleform/cluster');
  const connection = JSON.parse(address);
  const load = () => ({ variables: { x: 1 }, terms: [{ fn: squaredL2(), of: 'x', minus: 3 }] });
  const worker = await serve({ connection, name: 'east', shared: 'x', load });
  const cluster = await connect({ connection });
  const terms = [cluster.shard('east'), l1()].map((fn) => ({ fn, of: 'x' }));
  const { status, x } = await minimizeAsync({ variables: { x: 1 }, terms });
  await Promise.all([cluster.close(), worker.close()]);
  const isInputError = await connect({}).catch((error) => error instanceof InputError);
  console.log(JSON.stringify({ status, x: [...x.x], isInputError }));
})();
