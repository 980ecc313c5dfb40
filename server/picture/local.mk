libserver_a_SOURCES += \
	server/picture/frame.c server/picture/frame.h \
	server/picture/picture.c server/picture/picture.h \
	server/picture/ranked.c server/picture/ranked.h
