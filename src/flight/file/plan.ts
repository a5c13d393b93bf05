// The sections that say what the vehicle was set up to do: its mission, fence, rally points and parameters.
import type { Keys } from '../../mfx/writer.js';
import type { ItemList } from '../state/item-list.js';
import type { MissionItem } from '../state/mission-item.js';
import type { VehicleState } from '../state/vehicle-state.js';

const fixed = (value: number | undefined, decimals: number): string =>
  Number.isFinite(value) ? (value as number).toFixed(decimals) : '-';

function itemKeys({ items }: ItemList, cells: (item: MissionItem) => string[]): Keys {
  return Object.fromEntries([...items].sort(([a], [b]) => a - b).map(([seq, item]) => [`item_${seq}`, cells(item)]));
}

/** `item_N : [command, frame, p1, p2, p3, p4, x, y, z, autocontinue]`, all as numbers. */
function detailKeys(list: ItemList): Keys {
  return itemKeys(list, ({ command, frame, params, autocontinue }) =>
    [command, frame, ...params, autocontinue].map((value) => (Number.isFinite(value) ? String(value) : '-')),
  );
}

export function listSections({ mission, fence, rally }: VehicleState): Record<string, Keys> {
  const sections = {
    x_mission: itemKeys(mission, ({ command, target }) => [
      mission.commandName(command),
      fixed(target?.lat, 7),
      fixed(target?.lon, 7),
      fixed(target?.altM, 2),
      target?.altitudeRef ?? '-',
    ]),
    x_mission_details: detailKeys(mission),
    x_fence: detailKeys(fence),
    x_rally: detailKeys(rally),
  };
  return Object.fromEntries(Object.entries(sections).filter(([, keys]) => Object.keys(keys).length > 0));
}

/** The keys of `[x_recorder]` that say how much of each was heard. `parameters` is undefined where they are left out. */
export function wholenessKeys(vehicle: VehicleState, parameters: ReadonlyMap<string, number> | undefined): Keys {
  const of = ({ whole, items }: ItemList): string => (whole ? 'whole' : items.size > 0 ? 'partial' : 'none');
  const { count } = vehicle.parameters;
  const missing = parameters?.size && count > 0 ? Math.max(0, count - parameters.size) : undefined;
  const heard = missing === 0 ? 'whole' : parameters?.size ? 'partial' : 'none';
  return {
    mission: of(vehicle.mission),
    fence: of(vehicle.fence),
    rally: of(vehicle.rally),
    parameters: parameters ? heard : 'left_out',
    parameters_missing: missing || undefined,
  };
}

export function parameterSection(parameters: ReadonlyMap<string, number> | undefined): Record<string, Keys> {
  if (!parameters?.size) return {};
  // Without a prototype it is a hash table from the start, and V8 makes no hidden class for each of a thousand names.
  const keys: Record<string, number | undefined> = Object.create(null);
  for (const name of [...parameters.keys()].sort()) keys[name] = parameters.get(name);
  return { x_parameters: keys };
}
