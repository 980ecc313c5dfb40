libserver_a_SOURCES += \
	server/figure/figure.h \
	server/figure/legend.h
