// The scores of a live dataset may be older than its lines. This notes when the page shows such.

/** @type {Set<string>} the versions of the scores in answers where they lagged */
const lagging = new Set();
/** Whether the anomaly score was in any of them. It catches up after the outlierness. */
let ofAnomalies = false;

/** @param {Response} answer */
function rankedVersion(answer) {
  return answer.headers.get('Linelight-Ranked-Version');
}

/** @param {Response} answer */
export function noteLag(answer) {
  const ranked = rankedVersion(answer);
  if (!ranked || ranked === answer.headers.get('Linelight-Version')) return;
  lagging.add(ranked);
  ofAnomalies ||= /\/anomalies\?|[?&](rank_by=anomaly|highlight=flagged)/.test(answer.url);
}

/** The last to catch up of the scores that lag on the page, or ''. */
export function laggingScore() {
  if (!lagging.size) return '';
  return ofAnomalies ? 'anomaly' : 'outlierness';
}

/**
 * Whether the page shows other scores than this answer has.
 * @param {Response} answer
 */
export function hasNewerScores(answer) {
  return [...lagging].some((version) => version !== rankedVersion(answer));
}

/** For when all that the page shows is asked for again. */
export function forgetLag() {
  lagging.clear();
  ofAnomalies = false;
}
