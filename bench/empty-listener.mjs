// What the daemon is compared with: Node taking the same bytes, and doing nothing with them.
const [kind, address] = process.argv.slice(2);
if (kind === '--udp') {
  const { createSocket } = await import('node:dgram');
  createSocket('udp4', () => {}).bind(Number(address), '127.0.0.1');
} else {
  const { SerialPort } = await import('serialport');
  new SerialPort({ path: address, baudRate: 921600 }).on('data', () => {});
}
