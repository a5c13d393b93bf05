import type { Frame } from '../../mavlink/frame.js';
import type { CameraDefinition } from './camera-definition.js';
import type { EventCatalog } from './event-catalog.js';

export interface CameraInfo {
  readonly vendor: string;
  readonly model: string;
  readonly definitionUri: string;
  readonly definitionVersion: number;
  /** The CAMERA_INFORMATION that it came from. */
  readonly frame: Frame;
}

/** Documents that explain what a vehicle sends. A lookup does no I/O. */
export interface Documents {
  /** `crc` is that of the vehicle's COMPONENT_METADATA, if heard. */
  eventCatalog(crc: number | undefined): EventCatalog | undefined;
  cameraDefinition(camera: CameraInfo): CameraDefinition | undefined;
}
