libserver_a_SOURCES += server/cache/cache.h
