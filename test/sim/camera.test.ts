import { XMLParser } from 'fast-xml-parser';
import { describe, expect, it } from 'vitest';
import { bench, download, ftpClient, only } from '../support/sim.js';

const CAMERA = { target_component: 100 };
const valueBytes = ({ $frame }) => Buffer.from($frame.slice(20, 4));

describe('the camera', () => {
  it('numbers its photos, tags each with where the vehicle was, and repeats one on request', () => {
    const { fly, request } = bench({ camera: true });
    const messages = fly();
    const [photos, track] = [only(messages, 'CAMERA_IMAGE_CAPTURED'), only(messages, 'GLOBAL_POSITION_INT')];
    expect(photos.length).toBeGreaterThan(30);
    for (const [index, photo] of photos.entries()) {
      const near = track.find((point) => point.time_boot_ms >= photo.time_boot_ms);
      expect(photo).toMatchObject({ $from: 100, image_index: index, capture_result: 1 });
      expect(Math.hypot(photo.lat - near.lat, photo.lon - near.lon)).toBeLessThan(300);
    }
    expect(request('CAMERA_IMAGE_CAPTURED', { ...CAMERA, param2: 7 })[1]).toMatchObject({ lat: photos[7].lat });
    expect(request('CAMERA_CAPTURE_STATUS', CAMERA)[1].image_count).toBe(photos.length);
    expect(request('STORAGE_INFORMATION', CAMERA)[1].used_capacity).toBe(8 * photos.length);
  });

  it('serves a definition that names each setting in force', () => {
    const vehicle = bench({ camera: true });
    const [, information] = vehicle.request('CAMERA_INFORMATION', CAMERA);
    const xml = download(ftpClient(vehicle, 100), information.cam_definition_uri);
    const { mavlinkcamera } = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(xml);
    const settings = vehicle.ask('PARAM_EXT_REQUEST_LIST', CAMERA).map((reply) => {
      const { type, options } = mavlinkcamera.parameters.parameter.find(({ name }) => name === reply.param_id);
      const value = type === 'float' ? valueBytes(reply).readFloatLE() : valueBytes(reply).readUInt32LE();
      return options.option.find((option) => Math.fround(option.value) === value).name;
    });
    expect(Number(mavlinkcamera.definition.version)).toBe(information.cam_definition_version);
    expect(settings).toEqual(['Photo', 'Manual', '200', '1/1000', 'Daylight']);
  });

  it('gives one setting by index or by name', () => {
    const read = (values) => bench({ camera: true }).ask('PARAM_EXT_REQUEST_READ', { ...CAMERA, ...values });
    expect(read({ param_index: 2 })).toMatchObject([{ param_id: 'CAM_ISO', param_count: 5 }]);
    expect(read({ param_index: -1, param_id: 'CAM_ISO' })).toMatchObject([{ param_index: 2 }]);
    expect(read({ param_index: -1, param_id: 'CAM_NONE' })).toEqual([]);
  });

  it('answers the older command for its information', () => {
    const replies = bench({ camera: true }).ask('COMMAND_LONG', { ...CAMERA, command: 521, param1: 1 });
    expect(replies).toMatchObject([{ result: 0 }, { $name: 'CAMERA_INFORMATION', resolution_h: 5472 }]);
  });
});
