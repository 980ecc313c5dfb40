TESTS += tests/browser/run.js
EXTRA_DIST += \
	tests/browser/tsconfig.json \
	tests/browser/run.js \
	tests/browser/support/browser.js \
	tests/browser/support/checks.js \
	tests/browser/support/data.js \
	tests/browser/support/feed.js \
	tests/browser/support/follow.js \
	tests/browser/support/recipes.js \
	tests/browser/support/servers.js \
	tests/browser/support/viewer.js \
	tests/browser/access.js \
	tests/browser/anomalies.js \
	tests/browser/clients.js \
	tests/browser/controls.js \
	tests/browser/corpus.js \
	tests/browser/filters.js \
	tests/browser/labels.js \
	tests/browser/lines.js \
	tests/browser/live.js \
	tests/browser/moving.js \
	tests/browser/scripts.js \
	tests/browser/sharing.js \
	tests/browser/times.js \
	tests/browser/uploads.js
