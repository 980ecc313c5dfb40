libserver_a_SOURCES += \
	server/png/deflate.c server/png/deflate.h \
	server/png/encode.c server/png/encode.h \
	server/png/filter.c server/png/filter.h
