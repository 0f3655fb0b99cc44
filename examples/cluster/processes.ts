/** A Redis on the loopback interface, and worker processes, for the example, its benchmark and the tests. */
import { type ChildProcess, fork, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const NO_REDIS = 'needs redis-server on the PATH (apt-get install redis-server)';
export const hasRedis = (): boolean => !spawnSync('redis-server', ['--version']).error;

const HOST = '127.0.0.1';
const running = new Set<ChildProcess>();

function watched(child: ChildProcess): ChildProcess {
  running.add(child);
  return child.once('exit', () => running.delete(child));
}

process.once('exit', () => running.forEach((child) => child.kill('SIGKILL')));

/** Ends a process as a crash would. */
export async function kill(child?: ChildProcess): Promise<void> {
  if (child && running.has(child) && child.kill('SIGKILL')) await once(child, 'exit');
}

export async function killAll(): Promise<void> {
  await Promise.all([...running].map(kill));
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, HOST);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** The next message of a process. Rejects if it exits first. */
export function nextMessage<Message>(child: ChildProcess): Promise<Message> {
  return new Promise((resolve, reject) => {
    const fail = (code: number | null): void => reject(new Error(`a process exited with ${code}`));
    child.once('exit', fail).once('message', (message) => (child.off('exit', fail), resolve(message as Message)));
  });
}

/** Runs a script with `settings` as JSON in its first argument, until it sends a message to say that it is ready. */
export async function startScript(script: URL, settings: object): Promise<ChildProcess> {
  const child = watched(fork(script, [JSON.stringify(settings)]));
  await nextMessage(child);
  return child;
}

/** It keeps nothing on disk, so it starts again empty. */
export class LocalRedis {
  readonly connection = { host: HOST, port: 0 };
  private child?: ChildProcess;

  /** `flags` gives further arguments for the port. */
  constructor(private readonly flags: (port: number) => string[] = () => []) {}

  async start(): Promise<void> {
    const port = (this.connection.port ||= await freePort());
    const folder = mkdtempSync(join(tmpdir(), 'saddleform-redis-'));
    const flags = ['--bind', HOST, '--port', `${port}`, '--save', '', '--dir', folder, ...this.flags(port)];
    const child = (this.child = watched(spawn('redis-server', flags, { stdio: ['ignore', 'pipe', 'inherit'] })));
    let log = '';
    await new Promise<void>((resolve, reject) => {
      child.stdout?.on('data', (text) => /Ready to accept/.test((log += text)) && resolve());
      child.once('error', reject).once('exit', () => {
        rmSync(folder, { recursive: true });
        reject(new Error(`redis-server did not start:\n${log}`));
      });
    });
  }

  stop(): Promise<void> {
    return kill(this.child);
  }
}
