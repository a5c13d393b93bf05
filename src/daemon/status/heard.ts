import type { VehicleView } from '../../flight/index.js';

/** A vehicle counts as heard until it has been silent this long. */
export const HEARD_MS = 3_000;

export const isHeard = (vehicle: VehicleView): boolean => vehicle.silentMs <= HEARD_MS && !vehicle.resuming;
