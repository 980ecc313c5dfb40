#!/usr/bin/env node
// The viewer, map clients and recipes against the real daemon. An argument picks checks by name.
import './labels.js';
import './uploads.js';
import './controls.js';
import './moving.js';
import './lines.js';
import './anomalies.js';
import './filters.js';
import './times.js';
import './live.js';
import './corpus.js';
import './sharing.js';
import './access.js';
import './clients.js';
import './scripts.js';
import { runChecks } from './support/checks.js';

process.exit((await runChecks(process.argv[2] ?? '')) ? 0 : 1);
