globalThis.report = new Promise((resolve, reject) => {
  const worker = new Worker('./inner.js', { type: 'module' });
  worker.onmessage = ({ data }) => resolve(data);
  worker.onerror = ({ message }) => reject(new Error(message));
});
