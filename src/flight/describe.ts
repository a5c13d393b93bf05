// The `key : value` sections that describe a vehicle and its cameras.
import { CAMERA_INFORMATION } from '../mavlink/messages.js';
import type { Value } from '../mfx/text.js';
import type { Keys } from '../mfx/writer.js';
import { ARDUPILOT } from './airframe.js';
import type { Boot } from './boot.js';
import { optionName } from './camera-definition.js';
import type { Camera } from './state/cameras.js';
import { bitsOf, known, label } from './values.js';

export function vehicleKeys({ context: { address, dialect }, identity }: Boot): Keys {
  const { autopilot, mavType, firmware, uid, home } = identity;
  return {
    system_id: address.systemId,
    component_id: address.componentId,
    autopilot: autopilot === ARDUPILOT ? 'ArduPilot' : (label(dialect, 'MAV_AUTOPILOT', autopilot) ?? autopilot),
    type: label(dialect, 'MAV_TYPE', mavType) ?? mavType,
    firmware,
    uid,
    home_lat: home?.lat,
    home_lon: home?.lon,
    home_alt_m: home?.altM,
  };
}

function informationKeys({ context: { dialect } }: Boot, { info }: Camera): Keys {
  if (!info) return {};
  const I = CAMERA_INFORMATION;
  const { frame } = info;
  const version = I.firmware_version(frame);
  const parts = [
    version & 255,
    (version >>> 8) & 255,
    (version >>> 16) & 255,
    ...(version >>> 24 ? [version >>> 24] : []),
  ];
  const flags = bitsOf(I.flags(frame)).map((bit) => label(dialect, 'CAMERA_CAP_FLAGS', bit) ?? String(bit));
  // Zero and NaN both stand for unknown.
  return {
    vendor: info.vendor || undefined,
    model: info.model || undefined,
    firmware: version ? parts.join('.') : undefined,
    focal_length_mm: known(I.focal_length(frame), 2) || undefined,
    sensor_width_mm: known(I.sensor_size_h(frame), 2) || undefined,
    sensor_height_mm: known(I.sensor_size_v(frame), 2) || undefined,
    width_px: I.resolution_h(frame) || undefined,
    height_px: I.resolution_v(frame) || undefined,
    capabilities: flags.length ? flags : undefined,
    definition_uri: info.definitionUri || undefined,
    definition_version: info.definitionUri || info.definitionVersion ? info.definitionVersion : undefined,
  };
}

/** `setting_exposure_mode : Manual` with the definition file, `setting_cam_expmode : 1` without. */
function settingKeys({ context }: Boot, { info, settings }: Camera): Keys {
  const definition = info && context.documents().cameraDefinition(info);
  const keys = new Map<string, Value>();
  const keyOf = (name: string): string =>
    `setting_${
      name
        .toLowerCase()
        .match(/[a-z0-9]+/g)
        ?.join('_')
        .slice(0, 60) ?? ''
    }`;
  for (const [name, value] of [...settings].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const parameter = definition?.parameters.get(name);
    const titled = keyOf(parameter?.title ?? '');
    keys.set(titled === keyOf('') || keys.has(titled) ? keyOf(name) : titled, optionName(parameter, value) ?? value);
  }
  return Object.fromEntries(keys);
}

export function cameraKeys(boot: Boot, camera: Camera, photos: number): Keys {
  return {
    ...informationKeys(boot, camera),
    photos,
    storage_total_mib: known(camera.storage?.totalMiB ?? Number.NaN, 0),
    storage_free_mib: known(camera.storage?.freeMiB ?? Number.NaN, 0),
    ...settingKeys(boot, camera),
  };
}
