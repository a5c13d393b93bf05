import { expect, test } from 'vitest';
import { parseCameraDefinition } from '../../src/flight/documents/camera-definition.js';
import { armed, CAMERA } from '../support/flight.js';

const latOf = (index) => 48e7 + index * 1e3;

function captured(script, index, source = '1/1', more = {}) {
  const own = { time_boot_ms: script.boot, lat: latOf(index), lon: 9e7, alt: 450_000, capture_result: 1 };
  return script.send('CAMERA_IMAGE_CAPTURED', { image_index: index, ...own, ...more }, source);
}

const SENDERS = {
  trigger: (script, seq) => script.send('CAMERA_TRIGGER', { seq, time_usec: script.boot * 1000 }),
  feedback: (script, i) => script.send('CAMERA_FEEDBACK', { img_idx: i, lat: latOf(i), lng: 9e7, alt_msl: 450 }),
  captured,
  camera: (script, index) => captured(script, index, CAMERA),
};

function survey(kinds, indexes) {
  const script = armed();
  for (const index of indexes) {
    for (const kind of kinds.split(' ')) SENDERS[kind](script, index).run(0.2);
    script.run(0.6);
  }
  return script;
}

test.each([
  'trigger',
  'feedback',
  'captured',
  'camera',
  'trigger feedback',
  'trigger captured',
  'trigger camera',
  'feedback captured',
  'captured feedback',
  'feedback camera',
  'camera feedback',
  'trigger feedback captured',
  'trigger feedback camera',
])('pictures reported by %s are one photo each, of one camera, with the gap flagged', (kinds) => {
  const flight = survey(kinds, [1, 2, 5]).flight();
  const id = kinds.includes('camera') ? 100 : 1;
  const [note, lat] = kinds === 'trigger' ? [', trigger only', () => 47] : ['', (i) => latOf(i) / 1e7];
  expect(flight.of('photo')).toMatchObject(
    [1, 2, 5].map((i) => ({ detail: `image ${i}, camera ${id}${note}`, lat: lat(i) })),
  );
  expect(flight.details('anomaly')).toEqual([`images 3 to 4 missing, camera ${id}`]);
  const sections = Object.entries(flight.extensions).filter(([name]) => name.startsWith('x_camera'));
  expect(sections).toMatchObject([[`x_camera_${id}`, { photos: 3 }]]);
});

test('a report that is sent again is no new photo, and one that comes late fills its gap', () => {
  const flight = survey('camera', [0, 1, 3, 1, 2, 4]).flight();
  expect([flight.x_camera_100.photos, flight.of('anomaly')]).toEqual([5, []]);
});

test('two cameras that fire together are counted apart', () => {
  const flight = captured(captured(armed(), 0, CAMERA), 0, '1/101').flight();
  expect([flight.x_camera_100.photos, flight.x_camera_101.photos]).toEqual([1, 1]);
});

test('a failed picture is a warning, and is not counted', () => {
  const flight = captured(armed(), 4, CAMERA, { capture_result: 0, file_url: 'a.jpg' }).flight();
  expect(flight.of('photo')).toMatchObject([{ detail: 'image 4 failed, camera 100, file a.jpg', severity: 'warning' }]);
  expect(flight.x_camera_100.photos).toBe(0);
});

test("a photo without a time or place of its own has its arrival's and the vehicle's", () => {
  const script = captured(armed({ bootMs: 5_000 }).run(2), 0, '1/1', { time_boot_ms: 0, lat: 0, lon: 0 });
  expect(script.flight().of('photo')).toMatchObject([{ t: 2, lat: 47, lon: 8, alt_m: 400 }]);
});

test('video is told when it starts and stops', () => {
  const script = armed();
  for (const video_status of [0, 1, 1, 0, 0]) script.send('CAMERA_CAPTURE_STATUS', { video_status }, CAMERA).run(1);
  const flight = script.flight();
  expect(flight.details('video')).toEqual(['started, camera 100', 'stopped, camera 100']);
  expect(flight.meta.sensors).toEqual(['imu', 'rgb', 'video']);
});

test("an autopilot's idle capture status is no camera", () => {
  expect(armed().send('CAMERA_CAPTURE_STATUS').flight().meta.sensors).toEqual(['imu']);
});

const DEFINITION = `<mavlinkcamera><definition version="3"><vendor>Acme</vendor></definition><parameters>
  <parameter name="CAM_EXPMODE"><description>Exposure Mode</description>
    <options><option name="Auto" value="0"/><option name="Manual" value="1"/></options></parameter>
  <parameter name="CAM_SHUTTER"><description>Shutter</description>
    <options><option name="1/50" value="0.02"/><option name="1/60" value="0.016666"/></options></parameter>
</parameters></mavlinkcamera>`;

function described() {
  const names = {
    vendor_name: 'Acme',
    model_name: 'One',
    cam_definition_uri: 'mftp://a.xml',
    cam_definition_version: 3,
  };
  const optics = { focal_length: 8.8, sensor_size_h: Number.NaN, resolution_h: 4000 };
  const shutter = new Uint8Array(Float32Array.of(1 / 60).buffer);
  return armed()
    .send('CAMERA_INFORMATION', { ...names, ...optics, firmware_version: 0x030201, flags: 3 }, CAMERA)
    .send('STORAGE_INFORMATION', { status: 2, total_capacity: 64_000, available_capacity: 100 }, CAMERA)
    .send('PARAM_EXT_VALUE', { param_id: 'CAM_EXPMODE', param_type: 5, param_value: [1] }, CAMERA)
    .send('PARAM_EXT_VALUE', { param_id: 'CAM_SHUTTER', param_type: 9, param_value: shutter }, CAMERA);
}

test('a camera is described by what it says of itself', () => {
  expect(described().flight().x_camera_100).toEqual({
    vendor: 'Acme',
    model: 'One',
    firmware: '1.2.3',
    focal_length_mm: 8.8,
    width_px: 4000,
    capabilities: ['CAPTURE_VIDEO', 'CAPTURE_IMAGE'],
    definition_uri: 'mftp://a.xml',
    definition_version: 3,
    photos: 0,
    storage_total_mib: 64_000,
    storage_free_mib: 100,
    setting_cam_expmode: 1,
    setting_cam_shutter: 0.016666668,
  });
});

test('its definition file names the settings, also where it gives a float with few digits', () => {
  expect(described().flight({ definition: parseCameraDefinition(DEFINITION) }).x_camera_100).toMatchObject({
    setting_exposure_mode: 'Manual',
    setting_shutter: '1/60',
  });
});

test('a camera that the autopilot drives is known by its device id', () => {
  const flight = armed().send('CAMERA_INFORMATION', { model_name: 'Two', camera_device_id: 2 }).flight();
  expect(flight.x_camera_2.model).toBe('Two');
});
