export type { Boot } from './recording/boot.js';
