export type { Vehicle } from './intake/vehicle.js';
