libserver_a_SOURCES += \
	server/cache/cache.c server/cache/cache.h
