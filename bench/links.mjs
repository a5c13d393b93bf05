// The sending ends of the links that the daemon is measured on.
import { spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';

// Node cannot make a pseudo-terminal. This copies its input to the far side of one, and drops what comes back.
const PTY = `
import os, pty, select, tty
master, slave = pty.openpty()
tty.setraw(slave)
print(os.ttyname(slave), flush=True)
while True:
    for fd in select.select([0, master], [], [])[0]:
        data = os.read(fd, 65536)
        if fd == 0 and not data: raise SystemExit
        while fd == 0 and data: data = data[os.write(master, data):]
`;

export async function freePort() {
  const probe = createSocket('udp4');
  await once(probe.bind(0, '127.0.0.1'), 'listening');
  const { port } = probe.address();
  probe.close();
  return port;
}

export async function udpLink() {
  const [port, socket] = [await freePort(), createSocket('udp4')];
  return {
    args: ['--udp', String(port)],
    send: (frame) => socket.send(frame, port, '127.0.0.1'),
    close: () => socket.close(),
  };
}

export async function serialLink() {
  const child = spawn('python3', ['-c', PTY], { stdio: ['pipe', 'pipe', 'inherit'] });
  const [path] = await once(child.stdout, 'data');
  const args = ['--port', String(path).trim(), '--baud', '921600'];
  return { args, send: (frame) => child.stdin.write(frame), close: () => child.kill() };
}
