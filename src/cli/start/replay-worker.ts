import { load } from './code-cache.js';

load('./worker.js');
