import type { Socket } from 'node:net';
import { resolve } from 'node:path';
import { loadConfig } from '../config/config.js';
import { CONFIG_PATH } from '../service/unit.js';
import { connectControl } from './control-socket.js';

/** The service's configuration, and its WorkingDirectory, from which a relative `out` counts. */
const INSTALLED = { config: CONFIG_PATH as string, folder: '/var/lib/mfx-recorder' };

async function serviceOut({ config, folder }: typeof INSTALLED): Promise<string> {
  const { out } = await loadConfig({ config }, {}).catch(() => loadConfig({}, {}));
  return resolve(folder, out);
}

/** Connects to the recorder that the flags or the environment name; else to the one here, or the installed service. */
export async function findDaemon(flags: Readonly<Record<string, unknown>>, service = INSTALLED): Promise<Socket> {
  const { out } = await loadConfig(flags);
  const named = flags.out ?? process.env.MFX_RECORDER_OUT;
  const fromFile = flags.config ?? process.env.MFX_RECORDER_CONFIG;
  const others = named ? [] : [fromFile ? resolve(service.folder, out) : await serviceOut(service)];
  const folders = [...new Set([resolve(out), ...others])];
  for (const folder of folders) {
    const socket = await connectControl(folder).catch(() => {
      throw new Error(
        `This user may not reach the recorder of ${folder}. Join its group: sudo usermod -aG mfx-recorder $USER, then log in again.`,
      );
    });
    if (socket) return socket;
  }
  throw new Error(`No recorder is running in ${folders.join(' or ')}. Start one, or name its folder with --out.`);
}
