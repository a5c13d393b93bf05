// The dependencies that go into the Debian package, as the lock file has them.
import { cpSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';

const UNUSED_FOLDER = /^(node_modules|tests?|docs?|examples?|benchmarks?|coverage|\..*)$/;
const USED_FILE = /^[^.].*\.([cm]?js|json|wasm|node)$/;
const LICENCE = /^(licen[cs]e|copying)/i;

const lock = JSON.parse(readFileSync('package-lock.json', 'utf8'));
const modules = Object.entries(lock.packages).filter(([path, { dev }]) => path && !dev);

/** Copies what can run under `folder`. Of serialport's prebuilt bindings, that is the one for glibc on this `cpu`. */
export function copyModules(folder, cpu) {
  for (const [path] of modules) {
    const filter = (from) => {
      if (from === path) return true;
      if (statSync(from).isDirectory()) return !UNUSED_FOLDER.test(relative(path, from));
      if (from.endsWith('.node')) return from.includes(`/linux-${cpu}/`) && from.includes('glibc');
      return USED_FILE.test(basename(from));
    };
    cpSync(path, join(folder, path), { recursive: true, dereference: true, filter });
  }
}

/** Their licences, which ask to be in every copy. */
export function moduleNotices() {
  const notices = modules.map(([path, { version, license }]) => {
    const file = readdirSync(path).find((name) => LICENCE.test(name));
    const text = file ? readFileSync(join(path, file), 'utf8').replaceAll('\r', '').trim() : '';
    return `---- ${path.replace(/.*node_modules\//, '')} ${version}, ${license}\n\n${text}\n`;
  });
  return [...new Set(notices)].join('\n');
}
