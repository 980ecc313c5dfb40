libserver_a_SOURCES += \
	server/allocator.c server/allocator.h \
	server/bytes.c server/bytes.h \
	server/content.c server/content.h \
	server/summary_report.c server/summary_report.h

bin_PROGRAMS += linelight
linelight_SOURCES = server/main.c
linelight_LDADD = libserver.a libengine.a $(DEPS_LIBS)
