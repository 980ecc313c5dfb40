bin_PROGRAMS += linelight
linelight_SOURCES = server/main.c
linelight_LDADD = libserver.a libengine.a $(DEPS_LIBS)
