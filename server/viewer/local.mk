viewer_page = \
	server/viewer/page/about.js \
	server/viewer/page/anomalies.js \
	server/viewer/page/api.js \
	server/viewer/page/attributes.js \
	server/viewer/page/axes.js \
	server/viewer/page/boxes.js \
	server/viewer/page/brush.js \
	server/viewer/page/calm.js \
	server/viewer/page/chart.js \
	server/viewer/page/chosen.js \
	server/viewer/page/clusters.js \
	server/viewer/page/colour.js \
	server/viewer/page/controls.css \
	server/viewer/page/datasets.js \
	server/viewer/page/dial.js \
	server/viewer/page/dialog.js \
	server/viewer/page/dom.js \
	server/viewer/page/editor.js \
	server/viewer/page/entries.js \
	server/viewer/page/explain.js \
	server/viewer/page/filterbar.js \
	server/viewer/page/filters.css \
	server/viewer/page/filters.js \
	server/viewer/page/follower.js \
	server/viewer/page/format.js \
	server/viewer/page/frame.js \
	server/viewer/page/geometry.js \
	server/viewer/page/gestures.js \
	server/viewer/page/icon.svg \
	server/viewer/page/index.html \
	server/viewer/page/lag.js \
	server/viewer/page/layout.css \
	server/viewer/page/legend.js \
	server/viewer/page/light.js \
	server/viewer/page/lines.js \
	server/viewer/page/listing.js \
	server/viewer/page/lists.css \
	server/viewer/page/live.js \
	server/viewer/page/main.js \
	server/viewer/page/map.js \
	server/viewer/page/names.js \
	server/viewer/page/overlay.css \
	server/viewer/page/overlay.js \
	server/viewer/page/patch.js \
	server/viewer/page/picker.js \
	server/viewer/page/range.js \
	server/viewer/page/search.js \
	server/viewer/page/shading.js \
	server/viewer/page/share.js \
	server/viewer/page/slider.js \
	server/viewer/page/stage.css \
	server/viewer/page/stage.js \
	server/viewer/page/state.js \
	server/viewer/page/status.js \
	server/viewer/page/storage.js \
	server/viewer/page/style.js \
	server/viewer/page/tabs.js \
	server/viewer/page/ticks.js \
	server/viewer/page/tiles.js \
	server/viewer/page/timeline.js \
	server/viewer/page/token.js \
	server/viewer/page/upload.js \
	server/viewer/page/where.js

libserver_a_SOURCES += server/viewer/assets.c server/viewer/assets.h
BUILT_SOURCES += server/viewer/embedded.inc
CLEANFILES += server/viewer/embedded.inc
EXTRA_DIST += server/viewer/embed.sh server/viewer/page/types.js $(viewer_page) \
	server/viewer/package.json server/viewer/tsconfig.json

server/viewer/assets.$(OBJEXT): server/viewer/embedded.inc
server/viewer/embedded.inc: server/viewer/embed.sh $(viewer_page) $(LEAFLET_JS) $(LEAFLET_CSS)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(SHELL) $^ >$@.new && mv $@.new $@
