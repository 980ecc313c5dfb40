libserver_a_SOURCES += \
	server/bytes.c server/bytes.h \
	server/content.c server/content.h
