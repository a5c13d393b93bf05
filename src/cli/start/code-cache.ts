// Compiling the bundle is a quarter of a short replay, so the build keeps V8's compiled code beside it.
// Node does this by itself only from version 22, and only when asked to write to a folder at run time.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

const FOLDER = dirname(fileURLToPath(import.meta.url));
/** Another V8 or processor finds no cache, and compiles as usual. */
const CACHE = join(FOLDER, `cache-${process.versions.v8}-${process.arch}`);
const requirePackage = createRequire(import.meta.url);
const loaded = new Map<string, { readonly module: { exports: unknown }; readonly script: Script }>();

function cachedCode(name: string): Buffer | undefined {
  try {
    return readFileSync(join(CACHE, `${name}.bin`));
  } catch {
    return undefined;
  }
}

/** `require`, with the cache for the files of the bundle, which are all in one folder. */
export function load(name: string): unknown {
  if (!name.startsWith('./')) return requirePackage(name);
  const known = loaded.get(name);
  if (known) return known.module.exports;
  const filename = join(FOLDER, name);
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(filename, 'utf8')}\n})`;
  const [module, script] = [{ exports: {} }, new Script(source, { filename, cachedData: cachedCode(name) })];
  loaded.set(name, { module, script });
  script.runInThisContext()(module.exports, load, module, filename, FOLDER);
  return module.exports;
}

/** Keeps all that has been compiled so far. The build calls it after a replay. */
export function save(): void {
  mkdirSync(CACHE, { recursive: true });
  for (const [name, { script }] of loaded) writeFileSync(join(CACHE, `${name}.bin`), script.createCachedData());
}
