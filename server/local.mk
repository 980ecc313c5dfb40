libserver_a_SOURCES += \
	server/bytes.c server/bytes.h \
	server/content.c server/content.h

bin_PROGRAMS += linelight
linelight_SOURCES = server/main.c
linelight_LDADD = libserver.a libengine.a $(DEPS_LIBS)
