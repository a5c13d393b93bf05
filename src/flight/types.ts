export type { Documents } from './index.js';
