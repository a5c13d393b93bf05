import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { optionName, parseCameraDefinition } from '../../src/flight/documents/camera-definition.js';
import { SHARED } from '../support/cli.js';

const FOLDER = join(SHARED, 'camera');
const read = (name) => readFileSync(join(FOLDER, name), 'utf8');

test.each(readdirSync(FOLDER))('%s loads, and every option is found by its value', (name) => {
  const xml = read(name).replace(/<!--.*?-->/gs, '');
  const { vendor, model, version, parameters } = parseCameraDefinition(read(name));
  for (const part of [`<vendor>${vendor}<`, `<model>${model}<`, `<definition version="${version}"`]) {
    expect(xml).toContain(part);
  }
  expect([...parameters.keys()]).toEqual([...xml.matchAll(/<parameter name="(.+?)"/g)].map(([, id]) => id));
  for (const parameter of parameters.values()) {
    for (const option of parameter.options) {
      expect(optionName(parameter, Math.fround(Number(option.value)))).toBe(option.name);
    }
  }
});

test("a real camera's settings have their names", () => {
  const { parameters } = parseCameraDefinition(read('mavsdk-e90.xml'));
  expect(parameters.get('CAM_EXPMODE').title).toBe('Exposure Mode');
  expect(optionName(parameters.get('CAM_SHUTTERSPD'), 1 / 60)).toBe('1/60');
});
