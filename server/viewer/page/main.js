// The viewer: a page on top of the public API. Each part watches the state, and changes it.
import { startAbout } from './about.js';
import { startAnomalies } from './anomalies.js';
import { startBoxes } from './boxes.js';
import { startChosen } from './chosen.js';
import { startClusters } from './clusters.js';
import { startColour } from './colour.js';
import { startDatasets } from './datasets.js';
import { startEditor } from './editor.js';
import { startEntries } from './entries.js';
import { startExplain } from './explain.js';
import { startFilterBar } from './filterbar.js';
import { startLight } from './light.js';
import { startLines } from './lines.js';
import { startSearch } from './search.js';
import { startShading } from './shading.js';
import { startShare } from './share.js';
import { startStage } from './stage.js';
import * as state from './state.js';
import { startTabs } from './tabs.js';
import { startTimeline } from './timeline.js';
import { startUpload } from './upload.js';

for (const button of document.querySelectorAll('dialog .dismiss')) {
  button.addEventListener('click', () => button.closest('dialog')?.close());
}

startDatasets();
startTimeline();
startFilterBar();
startEditor();
startStage();
startBoxes();
startShading();
startTabs();
startColour();
startLight();
startClusters();
startEntries();
startSearch();
startAnomalies();
startLines();
startChosen();
startExplain();
startAbout();
startUpload();
startShare();
state.notify();
