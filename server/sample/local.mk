libserver_a_SOURCES += \
	server/sample/fleet.c server/sample/fleet.h \
	server/sample/lanes.c \
	server/sample/sample.c server/sample/sample.h \
	server/sample/seasons.c \
	server/sample/shapes.h
