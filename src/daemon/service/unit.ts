import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** Where the service's program is. Both paths are absolute and free of symbolic links. */
export interface Installation {
  readonly node: string;
  readonly packageFolder: string;
}

export const CONFIG_PATH = '/etc/mfx-recorder.toml';
const MAIN = 'dist/cli/main.js';
/** What ProtectHome and PrivateTmp hide. On some systems /home is a link to /var/home. */
const SANDBOXED = /^\/((var\/)?(home|tmp)|root|run\/user)\//;
const OTHERS_READ = 0o004;
const OTHERS_ENTER = 0o001;

/** A shipped unit, made to run this installation. */
export function renderUnit(template: string, installation: Installation, serialGroup: string | undefined): string {
  const { node, packageFolder } = installation;
  // systemd takes no quote or backslash in a program's name, but does in an argument.
  const program = /["'\\]/.test(node) ? `/usr/bin/env ${argument(node)}` : quote(node);
  const settings: Record<string, string> = {};
  const hidden = hiddenPaths(installation);
  if (hidden.length > 0) {
    settings.ProtectHome = [
      '# Private folders look empty to the service, but for node and the package.',
      'ProtectHome=tmpfs',
      ...new Set(hidden.flatMap(closedFolderAbove).map((folder) => `TemporaryFileSystem=${quote(`${folder}:ro`)}`)),
      ...hidden.map((path) => `BindReadOnlyPaths=${quote(path)}`),
    ].join('\n');
    settings.UMask =
      '# Older systemd versions make the folders above a bound path under this mask, and the user must enter them.\nUMask=0022';
  }
  return template
    .replace(/^(\w+)=.*$/gm, (line, key: string) => settings[key] ?? line)
    .replace(/^SupplementaryGroups=dialout$/m, `SupplementaryGroups=${serialGroup ?? ''}`)
    .replace(/^ExecStart=.*main\.js/m, () => `ExecStart=${program} ${argument(join(packageFolder, MAIN))}`);
}

/** Throws unless the service's user, who owns none of them, can get at node and the package. */
export function checkReadable(installation: Installation): void {
  const hidden = hiddenPaths(installation);
  const files = [
    [installation.node, OTHERS_ENTER],
    [join(installation.packageFolder, MAIN), OTHERS_READ],
  ] as const;
  for (const [file, need] of files) {
    // Above a bound path, the service sees folders that systemd has made.
    const top = hidden.find((path) => within(file, path)) ?? '/';
    for (let path = file; path !== '/' && within(path, top); path = dirname(path)) {
      if (statSync(path).mode & (path === file ? need : OTHERS_ENTER)) continue;
      throw new Error(
        `The service could not start, because ${path} is closed to other users. ` +
          'Open it with "chmod o+rX" (with -R for a package), or install node and the package elsewhere.',
      );
    }
  }
}

/** What the service needs from folders that its sandbox hides, or that its user may not enter. */
function hiddenPaths({ node, packageFolder }: Installation): string[] {
  // A node built against shared libraries finds them under its prefix, which for Homebrew is above the Cellar.
  const prefix = /^(.*)\/Cellar\//.exec(node)?.[1] ?? dirname(dirname(node));
  const runtime = existsSync(join(prefix, 'include/node')) ? prefix : node;
  // The dependencies may lie beside the package, anywhere under the outermost node_modules.
  const modules = /^.*?\/node_modules(?=\/)/.exec(packageFolder)?.[0] ?? packageFolder;
  const needed = within(modules, runtime) ? [runtime] : [runtime, modules];
  return needed.filter((path) => SANDBOXED.test(path) || closedFolderAbove(path).length > 0);
}

/** The outermost folder above `path` that others may not enter, unless the sandbox replaces it anyway. */
function closedFolderAbove(path: string): string[] {
  if (SANDBOXED.test(path)) return [];
  const folders = [...path.matchAll(/(?!^)\//g)].map(({ index }) => path.slice(0, index));
  return folders.filter((folder) => existsSync(folder) && !(statSync(folder).mode & OTHERS_ENTER)).slice(0, 1);
}

function within(path: string, folder: string): boolean {
  return folder === '/' || `${path}/`.startsWith(`${folder}/`);
}

/** One word of a unit file, as systemd.syntax(7) has it, with `%` kept from starting a specifier. */
function quote(path: string): string {
  if (/\p{Cc}/u.test(path)) {
    throw new Error(`A unit file cannot name ${JSON.stringify(path)}. Move it to a path without control characters.`);
  }
  return `"${path.replace(/["\\]/g, '\\$&').replaceAll('%', '%%')}"`;
}

/** In a command's arguments, `$` would also start a variable. */
function argument(path: string): string {
  return quote(path).replaceAll('$', () => '$$');
}
