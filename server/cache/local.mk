libserver_a_SOURCES += \
	server/cache/cache.c server/cache/cache.h \
	server/cache/prerequisite.c server/cache/prerequisite.h
