// The camera definition file: https://mavlink.io/en/services/camera_def.html

export const VENDOR = 'Simulated';
export const MODEL = 'Mapper 20';
export const DEFINITION_VERSION = 3;
export const DEFINITION_PATH = 'camera/mapper20.xml';

/** MAV_PARAM_EXT_TYPE, by the name that a definition file uses. */
export const PARAMETER_TYPES = { uint32: 5, float: 9 } as const;

export interface Parameter {
  readonly name: string;
  readonly description: string;
  readonly type: keyof typeof PARAMETER_TYPES;
  /** The setting in force. The default is the first option. */
  readonly value: number;
  readonly options: readonly (readonly [name: string, value: number])[];
}

const numbered = (...names: string[]): Parameter['options'] => names.map((name, value) => [name, value]);

export const PARAMETERS: readonly Parameter[] = [
  { name: 'CAM_MODE', description: 'Camera mode', type: 'uint32', value: 0, options: numbered('Photo', 'Video') },
  { name: 'CAM_EXPMODE', description: 'Exposure mode', type: 'uint32', value: 1, options: numbered('Auto', 'Manual') },
  {
    name: 'CAM_ISO',
    description: 'ISO',
    type: 'uint32',
    value: 200,
    options: [100, 200, 400, 800].map((iso) => [String(iso), iso]),
  },
  {
    name: 'CAM_SHUTTERSPD',
    description: 'Shutter speed',
    type: 'float',
    value: 1 / 1000,
    options: [250, 500, 1000, 2000].map((part) => [`1/${part}`, 1 / part]),
  },
  {
    name: 'CAM_WBMODE',
    description: 'White balance',
    type: 'uint32',
    value: 1,
    options: numbered('Auto', 'Daylight', 'Overcast'),
  },
];

export function definitionXml(): string {
  const parameters = PARAMETERS.flatMap(({ name, description, type, options }) => [
    `    <parameter name="${name}" type="${type}" default="${options[0]?.[1]}">`,
    `      <description>${description}</description>`,
    '      <options>',
    ...options.map(([label, value]) => `        <option name="${label}" value="${value}"/>`),
    '      </options>',
    '    </parameter>',
  ]);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<mavlinkcamera>',
    `  <definition version="${DEFINITION_VERSION}"><model>${MODEL}</model><vendor>${VENDOR}</vendor></definition>`,
    '  <parameters>',
    ...parameters,
    '  </parameters>',
    '</mavlinkcamera>\n',
  ].join('\n');
}
