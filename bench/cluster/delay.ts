/** A relay on the loopback interface that holds back whatever passes, as a distant network would. */
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

interface Address {
  readonly host: string;
  readonly port: number;
}

/** Returns the address through which `target` is a `roundTrip` of milliseconds away. It ends with the process. */
export async function delayed({ host, port }: Address, roundTrip: number): Promise<Address> {
  function relay(from: Socket, to: Socket): void {
    from.setNoDelay().on('data', (chunk) => setTimeout(() => to.write(chunk), roundTrip / 2));
    from.on('error', () => to.destroy()).on('close', () => setTimeout(() => to.destroy(), roundTrip));
  }
  const server = createServer((client) => {
    const upstream = connect(port, host);
    relay(client, upstream);
    relay(upstream, client);
  });
  await once(server.listen(0, host).unref(), 'listening');
  return { host, port: (server.address() as AddressInfo).port };
}
