export { PX4 } from './index.js';
