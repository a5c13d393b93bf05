// Parameter files for the two ground stations. Both pass over lines that start with "#".
import type { MfxFile } from '../parse.js';
import { printable } from '../text.js';
import { numberOf, textOf } from '../values.js';
import { parametersOf } from '../view/parameters.js';
import { ExportRefusal, titleOf } from './common.js';

/** MAV_PARAM_TYPE. */
const [INT32, REAL32] = [6, 9];
/** What MAVLink can carry as a name. Any other could add a column to a line. */
const NAME = /^\w{1,16}$/;

function read(file: MfxFile): { header: string[]; values: [string, number][] } {
  const { values, lack } = parametersOf(file);
  if (values.size === 0) throw new ExportRefusal(`There is nothing to export: ${lack}.`);
  const odd = [...values.keys()].find((name) => !NAME.test(name));
  if (odd !== undefined) throw new ExportRefusal(`"${odd}" in [x_parameters] is no parameter's name. Remove its line.`);
  const { autopilot, firmware } = file.extensions.x_vehicle ?? {};
  const comments = [
    `Parameters at arming of ${titleOf(file)}`,
    [textOf(autopilot), textOf(firmware)].filter(Boolean).join(' '),
    lack && `NOT THE WHOLE SET: ${lack}`,
  ];
  return { header: comments.flatMap((text) => (text ? `# ${printable(text)}\n` : [])), values: [...values] };
}

/** Mission Planner's .param, which MAVProxy reads too. */
export function toParam(file: MfxFile): string[] {
  const { header, values } = read(file);
  return [...header, ...values.map(([name, value]) => `${name},${value}\n`)];
}

/**
 * QGroundControl's .params. A recording has no types, so the last column follows the value: QGroundControl takes
 * the type of each parameter that the vehicle has from the vehicle.
 */
export function toParams(file: MfxFile): string[] {
  const { header, values } = read(file);
  const ids = ['system_id', 'component_id'].map((key) => numberOf(file.extensions.x_vehicle?.[key]) ?? 1).join('\t');
  const typeOf = (value: number): number => (value === (value | 0) ? INT32 : REAL32);
  return [
    ...header,
    '# Vehicle-Id Component-Id Name Value Type (by the look of the value)\n',
    ...values.map(([name, value]) => `${ids}\t${name}\t${value}\t${typeOf(value)}\n`),
  ];
}
