// The viewer: a page on top of the public API. Each part watches the state, and changes it.
import { startAbout } from './about.js';
import { startClusters } from './clusters.js';
import { startColour } from './colour.js';
import { startDatasets } from './datasets.js';
import { startLight } from './light.js';
import { startLines } from './lines.js';
import { startShading } from './shading.js';
import { startShare } from './share.js';
import { startStage } from './stage.js';
import * as state from './state.js';
import { startTabs } from './tabs.js';
import { startUpload } from './upload.js';

for (const button of document.querySelectorAll('dialog .dismiss')) {
  button.addEventListener('click', () => button.closest('dialog')?.close());
}

startDatasets();
startStage();
startShading();
startTabs();
startColour();
startLight();
startClusters();
startLines();
startAbout();
startUpload();
startShare();
state.notify();
