// The recorder's status as the top of the page words it.
import { connectControl } from '../../daemon/console/control-socket.js';
import { deliveryText } from '../../daemon/finished/delivery-status.js';
import { askStatus } from '../../daemon/status/ask.js';
import type { Status, VehicleStatus } from '../../daemon/status/status.js';
import { flightText, formatBytes } from '../../daemon/status/text.js';
import { formatDuration, plural } from '../../mfx/view/wording.js';
import { waitingStems } from '../../store/outbox.js';
import type { Glance } from '../../web/views/now.js';

const ANSWER_MS = 2_000;
/** However many look at the page, the recorder is asked at most this often. */
const FRESH_MS = 500;

type Banner = Pick<Glance, 'tone' | 'headline' | 'detail'>;

function bannerOf({ vehicles }: Status): Banner {
  const lost = vehicles.find(({ flight, heard }) => flight && !heard);
  const flights = vehicles.flatMap(({ flight }) => flight ?? []);
  if (lost) {
    const detail = `System ${lost.system_id} has been silent for ${formatDuration(lost.silent_s)}. Its flight is kept open.`;
    return { tone: 'trouble', headline: 'Vehicle lost in flight', detail };
  }
  if (flights[0]) {
    const detail = flights.length > 1 ? plural(flights.length, 'vehicle') : flightText(flights[0]);
    return { tone: 'recording', headline: 'Recording', detail };
  }
  if (vehicles.some(({ heard }) => heard))
    return { tone: 'ready', headline: 'Ready to record', detail: 'The vehicle is heard. Recording starts at arming.' };
  return { tone: 'trouble', headline: 'No vehicle heard', detail: 'A flight would not be recorded now.' };
}

function vehicleText({ heard, armed, mode, silent_s, position_hz, has_position }: VehicleStatus): string {
  if (!heard) return `silent for ${formatDuration(silent_s)}`;
  return [armed ? 'armed' : 'disarmed', mode, has_position && `position at ${Math.round(position_hz)} Hz`]
    .filter(Boolean)
    .join(', ');
}

function glanceOf(status: Status, undelivered: ReadonlySet<string>): Glance {
  const { vehicles, links, delivery, free_bytes: freeBytes } = status;
  const unplaced = vehicles.filter(({ heard, has_position }) => heard && !has_position);
  const failure = delivery?.files.find(({ error }) => error)?.error;
  const fact = (label: string, text: string): [string, string] => [label, text];
  return {
    ...bannerOf(status),
    warnings: [
      ...status.warnings,
      ...links.flatMap(({ trouble }) => trouble ?? []),
      ...unplaced.map(({ system_id }) => `System ${system_id} has no position, so no track is recorded.`),
      ...(failure ? [`The last upload failed: ${failure}`] : []),
    ],
    facts: [
      ...vehicles.map((vehicle) => fact(`System ${vehicle.system_id}`, vehicleText(vehicle))),
      ...links.map(({ source, state }) =>
        fact('Link', state === 'receiving' ? source : `${source}, ${state === 'open' ? 'silent' : 'not open'}`),
      ),
      ...(freeBytes === null ? [] : [fact('Disk', `${formatBytes(freeBytes)} free`)]),
      ...(delivery ? [fact('Delivery', deliveryText(delivery))] : []),
    ],
    undelivered,
  };
}

async function look(out: string): Promise<Glance> {
  const only = (banner: Banner): Glance => ({ ...banner, warnings: [], facts: [], undelivered: new Set() });
  try {
    const socket = await connectControl(out).catch(() => {
      throw new Error("The page's user may not ask the recorder. Add it to the group mfx-recorder.");
    });
    if (!socket)
      return only({ tone: 'off', headline: 'Not recording', detail: 'No recorder is running in this folder.' });
    const status = await askStatus(socket, ANSWER_MS);
    // The status names only the first few.
    const stems = status.delivery?.waiting ? await waitingStems(out).catch(() => []) : [];
    return glanceOf(status, new Set(stems.map((stem) => `${stem}.mfx`)));
  } catch (error) {
    return only({ tone: 'trouble', headline: 'State unknown', detail: (error as Error).message });
  }
}

/** Gives what looks at the recorder of a folder. It never rejects. */
export function watcherOf(out: string): () => Promise<Glance> {
  let latest: Promise<Glance> | undefined;
  const forget = (): void => {
    latest = undefined;
  };
  return () => {
    latest ??= look(out).finally(() => setTimeout(forget, FRESH_MS).unref());
    return latest;
  };
}
