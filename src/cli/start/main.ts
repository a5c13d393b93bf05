#!/usr/bin/env node
import { createRequire } from 'node:module';
import { load } from './code-cache.js';

// The cache holds what `replay` runs, so the other commands gain nothing from it.
(process.argv[2] === 'replay' ? load : createRequire(import.meta.url))('./cli.js');
