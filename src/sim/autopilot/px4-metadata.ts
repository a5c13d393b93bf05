// Component metadata: https://mavlink.io/en/services/component_information.html
import { mavlinkCrc32 } from '../protocol/crc32.js';
import { xz } from '../protocol/xz.js';
import { COMPONENT, ENUMS, EVENTS, subId } from './px4-events.js';

export const GENERAL_PATH = 'etc/extras/component_general.json.xz';
export const EVENTS_PATH = 'etc/extras/all_events.json.xz';
const METADATA_TYPE_EVENTS = 4;

function enumsJson(): object {
  const enums = Object.entries(ENUMS).map(([enumName, { type, values, bits }]) => {
    const entries = Object.entries(values).map(([name, value]) => [
      value,
      { name, description: name.replace('_', ' ') },
    ]);
    return [enumName, { type, is_bitfield: bits, entries: Object.fromEntries(entries) }];
  });
  return Object.fromEntries(enums);
}

function groupsJson(): object {
  const groups: Record<string, { events: Record<number, object> }> = {};
  for (const [name, { group = 'default', message, description, type, arguments: types }] of Object.entries(EVENTS)) {
    const list = types && Object.entries(types).map(([argument, kind]) => ({ name: argument, type: kind }));
    groups[group] ??= { events: {} };
    groups[group].events[subId(name)] = { name, message, description, type, arguments: list };
  }
  return groups;
}

/** The files that a simulated PX4 serves by path, and the CRC that its COMPONENT_METADATA gives. */
export function px4Metadata(): { files: Map<string, Uint8Array>; generalCrc: number } {
  const component = {
    namespace: 'px4',
    enums: enumsJson(),
    event_groups: groupsJson(),
    supported_protocols: ['health_and_arming_check'],
  };
  const events = xz(Buffer.from(JSON.stringify({ version: 2, components: { [COMPONENT]: component } })));
  // PX4 takes the CRC of the events file as it is served, but that of the general file before packing it.
  const metadataTypes = [{ type: METADATA_TYPE_EVENTS, uri: `mftp://${EVENTS_PATH}`, fileCrc: mavlinkCrc32(events) }];
  const general = Buffer.from(JSON.stringify({ version: 1, metadataTypes }));
  return { files: new Map([[GENERAL_PATH, xz(general)]]).set(EVENTS_PATH, events), generalCrc: mavlinkCrc32(general) };
}
