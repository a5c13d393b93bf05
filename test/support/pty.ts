import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { tempFolder } from './cli.js';

// Node cannot make a pseudo-terminal. This holds the far side of one, and takes one order a line.
const FAR_SIDE = `
import json, os, pty, select, socket, sys, termios, tty
link, baud = sys.argv[1], int(sys.argv[2])
RATES = {getattr(termios, n): int(n[1:]) for n in dir(termios) if n[0] == 'B' and n[1:].isdigit()}
master = slave = None
orders = queue = b''
def say(**what): print(json.dumps(what), flush=True)
def speed(): return RATES.get(termios.tcgetattr(slave)[4])
def garbled(): return baud and speed() != baud
while True:
    far = [] if master is None else [master]
    readable, writable, _ = select.select([0] + far, far if queue else [], [])
    if master in readable: say(heard=os.read(master, 65536).hex(), garbled=bool(garbled()))
    if writable:
        chunk = bytes(b & 0x15 for b in queue[:4096]) if garbled() else queue[:4096]
        try: queue = queue[os.write(master, chunk):]
        except BlockingIOError: pass
    if 0 not in readable: continue
    more = os.read(0, 1 << 20)
    if not more: break
    *lines, orders = (orders + more).split(b'\\n')
    for order, _, value in (line.decode().partition(' ') for line in lines):
        if order == 'write':
            if master is not None: queue += bytes.fromhex(value)
            continue
        if order == 'baud': baud = int(value)
        if order == 'plug':
            master, slave = pty.openpty()
            tty.setraw(slave)
            mode = termios.tcgetattr(slave)
            mode[2] |= termios.HUPCL
            termios.tcsetattr(slave, termios.TCSANOW, mode)
            os.set_blocking(master, False)
            os.symlink(os.ttyname(slave), link + '.new')
            os.replace(link + '.new', link)
        if order == 'hide':
            # A descriptor in a socket's queue keeps the device open, but shows in no process's list.
            pair = socket.socketpair()
            socket.send_fds(pair[0], [b'.'], [slave])
            os.close(slave)
            slave = master
        if order == 'unplug':
            os.unlink(link)
            os.close(master)
            os.close(slave)
            master, slave, queue = None, None, b''
        say(answer=slave and dict(baud=speed(), hangsUp=bool(termios.tcgetattr(slave)[2] & termios.HUPCL)))
`;

/**
 * A serial device at `path`, whose far side the test plays. It is removed when the test ends. With `baud`, bytes get
 * through only while the near side is set to that rate: what is written arrives garbled, and what the near side sends
 * is counted by `garbledBytes`. Without `holds`, no process is seen to have the device open, and it cannot be unplugged.
 */
export async function openPty({ name = 'ttyUSB0', baud = 0, plugged = true, holds = true } = {}) {
  const path = join(tempFolder(), name);
  const child = spawn('python3', ['-c', FAR_SIDE, path, String(baud)], { stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(child, 'close');
  child.stdin.on('error', () => {});
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await ended;
  });
  const chunks = [];
  const waiting = [];
  let garbledBytes = 0;
  createInterface({ input: child.stdout }).on('line', (line) => {
    const { heard, garbled, answer } = JSON.parse(line);
    if (heard === undefined) waiting.shift()(answer);
    else if (garbled) garbledBytes += heard.length / 2;
    else chunks.push(Buffer.from(heard, 'hex'));
  });
  const ask = (order) =>
    new Promise<{ baud: number; hangsUp: boolean }>((resolve) => {
      waiting.push(resolve);
      child.stdin.write(`${order}\n`);
    });
  if (plugged) await ask('plug');
  if (!holds) await ask('hide');
  return {
    path,
    /** Queues bytes or text for the near side; while unplugged, they are lost. */
    write: (bytes) => void child.stdin.write(`write ${Buffer.from(bytes).toString('hex')}\n`),
    /** All that the near side has sent at the right rate. */
    received: () => Buffer.concat(chunks),
    garbledBytes: () => garbledBytes,
    /** What the near side has set: its rate, and whether closing would drop DTR. */
    settings: () => ask('settings'),
    setBaud: (rate) => ask(`baud ${rate}`),
    /** Points `path` at a new device. One that was still plugged in stays open, and silent. */
    plug: () => ask('plug'),
    unplug: () => ask('unplug'),
    /** Stops or resumes the far side, so that nothing is read from the device in between. */
    freeze: (frozen) => child.kill(frozen ? 'SIGSTOP' : 'SIGCONT'),
  };
}
