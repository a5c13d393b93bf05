// Reading extended parameters: https://mavlink.io/en/services/parameter_ext.html
import type { FieldValues, Frame } from '../../mavlink/index.js';
import { numberIn } from '../protocol/component.js';
import { PARAMETER_TYPES, PARAMETERS, type Parameter } from './definition.js';

const BY_NAME = -1;

/** The value travels as its own bytes, not as text. */
function valueFields({ name, type, value }: Parameter, index: number): FieldValues {
  const bytes = Buffer.alloc(4);
  if (type === 'float') bytes.writeFloatLE(value);
  else bytes.writeUInt32LE(value);
  return {
    param_id: name,
    param_value: bytes,
    param_type: PARAMETER_TYPES[type],
    param_count: PARAMETERS.length,
    param_index: index,
  };
}

/** The PARAM_EXT_VALUEs that answer `frame`: none if it asks for no parameter that the camera has. */
export function parametersAskedFor(frame: Frame): FieldValues[] {
  if (frame.name === 'PARAM_EXT_REQUEST_LIST') return PARAMETERS.map(valueFields);
  if (frame.name !== 'PARAM_EXT_REQUEST_READ') return [];
  const index = numberIn(frame, 'param_index');
  return PARAMETERS.map(valueFields).filter(({ param_id }, i) =>
    index === BY_NAME ? param_id === frame.get('param_id') : i === index,
  );
}
