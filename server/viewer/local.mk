viewer_page = \
	server/viewer/page/index.html

libserver_a_SOURCES += server/viewer/assets.c server/viewer/assets.h
BUILT_SOURCES += server/viewer/embedded.inc
CLEANFILES += server/viewer/embedded.inc
EXTRA_DIST += server/viewer/embed.sh $(viewer_page)

server/viewer/assets.$(OBJEXT): server/viewer/embedded.inc
server/viewer/embedded.inc: server/viewer/embed.sh $(viewer_page) $(LEAFLET_JS) $(LEAFLET_CSS)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(SHELL) $^ >$@.new && mv $@.new $@
